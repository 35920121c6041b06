`default_nettype none

// The parts of an SR node that the tree cannot do in one cycle: scoring repetition sequences, and
// EG-PC sources of any shape.
//
// A load fills one level of a tournament. Each later cycle folds one level more, keeping per lane
// the weakest LLR, where it came from, and the parity of all that it stands for. Beside it an adder
// tree sums one level: the magnitudes of a sequence, or the signed minima of the groups.
module polar_node_unit #(
    parameter int LANES = 64,
    parameter int LLR_BITS = 6,
    parameter int NODE_LENGTH = 128,  // the longest source
    parameter int SUM_LENGTH = 32,    // the most terms in a sum
    parameter int REP_BITS = 3        // the most REP bits in a node
) (
    input  wire                                  clk,
    input  wire                                  rst,
    // The instruction of the next cycle.
    input  wire                                  next_load,
    input  wire                                  next_emit,
    input  wire                                  next_repeat,
    input  wire                                  next_final,   // the last word of a load
    input  wire [                           3:0] level,
    input  wire [                          15:0] index,
    input  wire [                          15:0] operand,
    input  wire [(2*NODE_LENGTH-1)*LLR_BITS-1:0] offered,
    output wire [                     LANES-1:0] bits          // zero unless emitting or repeating
);
  localparam int TOP = $clog2(NODE_LENGTH);
  localparam int SUM_TOP = $clog2(SUM_LENGTH);
  localparam int MAGNITUDE_BITS = LLR_BITS - 1;
  localparam int WORDS = NODE_LENGTH > LANES ? NODE_LENGTH / LANES : 1;

  localparam logic [1:0] MODE_SHARED_PARITY = 2'd1;
  localparam logic [1:0] MODE_FIRST_SCORE = 2'd3;

  logic [TOP:0] load, next_group_level, source_level, group_level;
  logic [WORDS-1:0] load_word, emit_word;
  logic [REP_BITS-1:0] repeat_bit;
  logic [1:0] next_mode, mode;
  logic final_word;
  always_ff @(posedge clk) begin
    load <= next_load ? (TOP + 1)'(1) << level : '0;
    load_word <= WORDS'(1) << index;
    final_word <= next_final;
    next_group_level <= (TOP + 1)'(1) << operand[3:0];
    next_mode <= operand[5:4];
    emit_word <= next_emit ? WORDS'(1) << operand : '0;
    repeat_bit <= next_repeat ? REP_BITS'(1) << operand[4:0] : '0;
    if (|load) {source_level, group_level, mode} <= {load, next_group_level, next_mode};
  end
  wire scoring = mode[1];
  wire wanted_odd;

  for (genvar l = TOP; l >= 0; l--) begin : g_round
    localparam int LENGTH = 2 ** l;
    // A key is a magnitude, then the high bits of the index it came from: the lowest wins a tie.
    localparam int KEY_BITS = MAGNITUDE_BITS + TOP - l;
    wire [LENGTH*LLR_BITS-1:0] llrs = offered[(LENGTH-1)*LLR_BITS+:LENGTH*LLR_BITS];
    wire [LENGTH*KEY_BITS-1:0] keys;
    wire [LENGTH-1:0] hard, odds, flips, lower_decided;
    wire [LENGTH-1:0] decided = source_level[l] ? odds ^ flips : lower_decided;

    polar_decide #(
        .LENGTH  (LENGTH),
        .LLR_BITS(LLR_BITS)
    ) decide (
        .llrs,
        .bits(hard)
    );

    for (genvar i = 0; i < LENGTH; i++) begin : g_lane
      logic [KEY_BITS-1:0] key;
      logic odd;
      wire [KEY_BITS:0] folded;
      wire inherits_flip;
      wire loads = load[l] && (LENGTH <= 2 * LANES || load_word[i%((LENGTH+1)/2)/LANES]);
      wire [KEY_BITS-1:0] loaded = KEY_BITS'(llrs[i*LLR_BITS+:MAGNITUDE_BITS]) << (TOP - l);

      if (l == TOP) begin : g_top
        assign folded = {odd, key};
      end else begin : g_fold
        wire [KEY_BITS-2:0] low = g_round[l+1].keys[i*(KEY_BITS-1)+:KEY_BITS-1];
        wire [KEY_BITS-2:0] high = g_round[l+1].keys[(i+LENGTH)*(KEY_BITS-1)+:KEY_BITS-1];
        wire parity = g_round[l+1].odds[i] ^ g_round[l+1].odds[i+LENGTH];
        assign folded = high < low ? {parity, high, 1'b1} : {parity, low, 1'b0};
      end

      always_ff @(posedge clk) begin
        if (loads) {odd, key} <= {hard[i], loaded};
        else if (!source_level[l]) {odd, key} <= folded;
      end

      // A group's flip goes back up along the choices that brought its weakest LLR down.
      if (l == 0) begin : g_bottom
        assign inherits_flip = 1'b0;
        wire unused = ^keys;
      end else begin : g_trace_back
        localparam int BELOW = i % (LENGTH / 2);
        assign inherits_flip =
            g_round[l-1].flips[BELOW] && g_round[l-1].keys[BELOW*(KEY_BITS+1)] == (i != BELOW);
      end
      wire flip = group_level[l] ? odd ^ wanted_odd : inherits_flip;
      assign {keys[i*KEY_BITS+:KEY_BITS], odds[i], flips[i]} = {key, odd, flip};
    end

    if (l == 0) begin : g_bottom
      assign lower_decided = 1'b0;
    end else begin : g_repeat
      assign lower_decided = {2{g_round[l-1].decided}};
    end
  end

  for (genvar l = SUM_TOP; l >= 0; l--) begin : g_sum
    localparam int BITS = LLR_BITS + SUM_TOP - l;
    localparam int KEY_BITS = MAGNITUDE_BITS + TOP - l;
    wire [2**l*BITS-1:0] terms;
    // Follows a score down the adder tree.
    logic holds_score;
    wire  score_above;
    always_ff @(posedge clk)
      holds_score <= !rst && (load[l] && next_mode[1] && final_word || score_above);

    if (l == SUM_TOP) begin : g_top
      assign score_above = 1'b0;
    end else begin : g_inner
      assign score_above = g_sum[l+1].holds_score;
    end

    for (genvar i = 0; i < 2 ** l; i++) begin : g_lane
      wire [BITS-1:0] weakest = BITS'(g_round[l].keys[(i+1)*KEY_BITS-1-:MAGNITUDE_BITS]);
      wire [BITS-1:0] own = g_round[l].odds[i] && !scoring ? -weakest : weakest;
      if (l == SUM_TOP) begin : g_top
        assign terms[i*BITS+:BITS] = own;
      end else begin : g_add
        wire [BITS-2:0] low = g_sum[l+1].terms[i*(BITS-1)+:BITS-1];
        wire [BITS-2:0] high = g_sum[l+1].terms[(i+2**l)*(BITS-1)+:BITS-1];
        logic [BITS-1:0] sum;
        always_ff @(posedge clk) sum <= {low[BITS-2], low} + {high[BITS-2], high};
        assign terms[i*BITS+:BITS] = group_level[l] ? own : sum;
      end
    end
  end
  wire [LLR_BITS+SUM_TOP-1:0] total = g_sum[0].terms;

  logic negative;
  always_ff @(posedge clk) negative <= mode == MODE_SHARED_PARITY && total[LLR_BITS+SUM_TOP-1];
  assign wanted_odd = negative;

  logic [LLR_BITS+SUM_TOP-1:0] best;
  logic [REP_BITS-1:0] scored, winner;
  always_ff @(posedge clk) begin
    if (|load && next_mode == MODE_FIRST_SCORE) begin
      {best, scored, winner} <= '0;
    end else if (g_sum[0].holds_score) begin
      scored <= scored + 1'b1;
      // The lowest sequence wins a tie.
      if (total > best) {best, winner} <= {total, scored};
    end
  end

  logic [WORDS*LANES-1:0] codeword;
  always_ff @(posedge clk) codeword <= {WORDS * LANES / NODE_LENGTH{g_round[TOP].decided}};

  for (genvar w = 0; w < WORDS; w++) begin : g_word
    wire [LANES-1:0] own = {LANES{emit_word[w]}} & codeword[w*LANES+:LANES];
    wire [LANES-1:0] so_far;
    if (w == 0) begin : g_first
      assign so_far = own;
    end else begin : g_later
      assign so_far = own | g_word[w-1].so_far;
    end
  end
  assign bits = g_word[WORDS-1].so_far | {LANES{|(winner & repeat_bit)}};
endmodule

`default_nettype wire
