`default_nettype none

// Takes LLRs from the input stream into the channel RAM, in sign and magnitude.
//
// A frame fills at least two words, so a short code is followed by zeros. So is a frame whose
// tlast comes early. If it comes late, the extra beats are dropped.
module polar_loader #(
    parameter int LENGTH = 1024,
    parameter int LANES = 64,
    parameter int BEAT_LLRS = 16,
    parameter int CHANNEL_BITS = 4,
    parameter int SLOTS = 2,
    parameter int PROGRAM_BITS = 1,
    parameter int WORD_BITS = 3
) (
    input  wire                                clk,
    input  wire                                rst,
    input  wire  [ BEAT_LLRS*CHANNEL_BITS-1:0] s_axis_tdata,
    input  wire                                s_axis_tvalid,
    output wire                                s_axis_tready,
    input  wire                                s_axis_tlast,
    input  wire  [           PROGRAM_BITS-1:0] s_axis_tuser,
    // log2 N of a program.
    output logic [           PROGRAM_BITS-1:0] asked_program,
    input  wire  [                        3:0] asked_level,
    // The slot that is being filled.
    output logic [          $clog2(SLOTS)-1:0] slot,
    input  wire                                slot_free,
    output wire                                filled,
    output logic [           PROGRAM_BITS-1:0] program_number,
    output wire  [                        1:0] framing,        // {late, early}
    output wire                                empty,
    input  wire  [$clog2(SLOTS)+WORD_BITS-1:0] read_address,
    output wire  [   2*LANES*CHANNEL_BITS-1:0] read_data
);
  localparam int BEAT_BITS = BEAT_LLRS * CHANNEL_BITS;
  localparam int BEATS_PER_WORD = LANES / BEAT_LLRS;
  localparam int INDEX_BITS = $clog2(LENGTH / BEAT_LLRS);
  localparam int MAGNITUDE_BITS = CHANNEL_BITS - 1;

  // Stage 1 holds a beat while its program's length is looked up, and stage 2 writes it.
  logic [BEAT_BITS-1:0] data_1, data_2;
  logic valid_1, valid_2, last_1, last_2, at_frame_start;
  logic [INDEX_BITS-1:0] index, last_data_index, last_index;
  logic [3:0] level;
  logic padding, dropping;

  wire [BEAT_BITS-1:0] converted, padded;
  for (genvar i = 0; i < BEAT_LLRS; i++) begin : g_convert
    wire negative;
    wire [MAGNITUDE_BITS-1:0] low, negated;
    assign {negative, low} = data_1[i*CHANNEL_BITS+:CHANNEL_BITS];
    // The most negative code is outside the symmetric range, and is clipped.
    assign negated[0] = low[0] || low == '0;
    for (genvar k = 1; k < MAGNITUDE_BITS; k++) begin : g_negate
      assign negated[k] = low[k] ^ |low[k-1:0] || low == '0;
    end
    assign converted[i*CHANNEL_BITS+:CHANNEL_BITS] = {negative, negative ? negated : low};
    // A code can be shorter than a beat.
    wire in_code = !padding && (i == 0 || level > 4'($clog2(i + 1) - 1));
    assign padded[i*CHANNEL_BITS+:CHANNEL_BITS] =
        in_code ? data_2[i*CHANNEL_BITS+:CHANNEL_BITS] : '0;
  end

  logic at_data_end, at_end, first_1;
  logic [1:0] framing_q;
  wire writes = valid_2 && !dropping && slot_free;
  wire ends_data = last_2 || at_data_end;
  assign filled = writes && at_end;
  assign framing = padding ? framing_q : {at_data_end && !last_2, last_2 && !at_data_end};
  // The beat that ends the data stays until the padding is written.
  wire leaves = dropping || slot_free && (at_end || !(ends_data || padding));
  assign s_axis_tready = !valid_2 || leaves;
  assign empty = !valid_1 && !valid_2 && index == '0;

  wire [$clog2(LENGTH)-1:0] last_llr = ~({$clog2(LENGTH) {1'b1}} << asked_level);
  wire [INDEX_BITS-1:0] last_beat = INDEX_BITS'(last_llr >> $clog2(BEAT_LLRS));
  wire [INDEX_BITS-1:0] next_index = index + 1'b1;

  always_ff @(posedge clk) begin
    if (s_axis_tready) begin
      {valid_1, last_1, data_1} <= {s_axis_tvalid, s_axis_tlast, s_axis_tdata};
      first_1 <= s_axis_tvalid && at_frame_start;
      if (s_axis_tvalid) at_frame_start <= s_axis_tlast;
      if (s_axis_tvalid && at_frame_start) asked_program <= s_axis_tuser;
      {valid_2, last_2, data_2} <= {valid_1, last_1, converted};
      {program_number, level} <= {asked_program, asked_level};
      last_data_index <= last_beat;
      last_index <= last_beat | INDEX_BITS'(2 * BEATS_PER_WORD - 1);
    end
    if (writes) begin
      index <= at_end ? '0 : next_index;
      at_end <= next_index == last_index;
      at_data_end <= next_index == last_data_index;
      padding <= !at_end && (padding || ends_data);
      framing_q <= framing;
    end
    if (s_axis_tready && first_1) at_data_end <= last_beat == '0;
    if (filled) slot <= slot + 1'b1;
    if (filled || dropping && valid_2) dropping <= !last_2;
    if (rst) begin
      {valid_1, valid_2, padding, dropping, at_end, index, slot} <= '0;
      at_frame_start <= 1'b1;
    end
  end

  wire [INDEX_BITS-1:0] in_half = index & last_index >> 1;
  wire in_b_half = in_half != index;
  logic [BEAT_BITS-1:0] write_data;
  logic [$clog2(SLOTS)+WORD_BITS-1:0] write_address;
  always_ff @(posedge clk) begin
    write_data <= padded;
    write_address <= {slot, WORD_BITS'(in_half >> $clog2(BEATS_PER_WORD))};
  end

  for (genvar bank = 0; bank < 2 * BEATS_PER_WORD; bank++) begin : g_bank
    logic write;
    always_ff @(posedge clk)
      write <= writes && in_b_half == (bank >= BEATS_PER_WORD) &&
          ((index ^ INDEX_BITS'(bank)) & INDEX_BITS'(BEATS_PER_WORD - 1)) == '0;
    polar_ram #(
        .WIDTH       (BEAT_BITS),
        .ADDRESS_BITS($clog2(SLOTS) + WORD_BITS)
    ) channel_ram (
        .read     (1'b1),
        .read_data(read_data[bank*BEAT_BITS+:BEAT_BITS]),
        .*
    );
  end
endmodule

`default_nettype wire
