`default_nettype none

// Runs every golden set through the core, and compares its output, its trace and its cycles.
//
// Programs take turns. The first frame of each goes in alone, so that its cycles can be measured;
// the others follow at full rate, or with random pauses under +stall.
//
// plan.txt holds the number of programs, then for each: N, K, frames, expected cycles, values in a
// frame of trace_llr.hex and of trace_sums.hex, and instructions; then for each instruction the
// offset and count of the LLRs, and of the partial sums, that the trace ports show.
module polar_decoder_tb;
  `include "parameters.svh"

  localparam int LANES = POLAR_LANES;
  localparam int FRAMES = POLAR_FRAMES;
  localparam int LLR_BITS = POLAR_LLR_BITS;
  localparam int PROGRAMS = 2 ** POLAR_PROGRAM_BITS;
  localparam int BEAT_LLRS = LANES < 16 ? LANES : 16;
  localparam int BEAT_BITS = (BEAT_LLRS * POLAR_CHANNEL_BITS + 7) / 8 * 8;
  // More than the frames that can be between the ports.
  localparam int RING = POLAR_SLOTS + 24;
  localparam int TRACE_RING = POLAR_SLOTS + 4;
  localparam int TRACE_ROOM = POLAR_LENGTH * ($clog2(POLAR_LENGTH) + 1);
  localparam int PATIENCE = 4 * POLAR_INSTRUCTIONS + 16 * POLAR_LENGTH + 1000;
  localparam int MAX_FINDINGS = 10;

  logic clk = 1'b0;
  logic rst = 1'b1;
  logic [BEAT_BITS-1:0] s_axis_tdata;
  logic [POLAR_PROGRAM_BITS-1:0] s_axis_tuser;
  logic s_axis_tlast;
  logic s_axis_tvalid = 1'b0;
  logic m_axis_tready = 1'b0;
  logic config_write = 1'b0;
  logic [23:0] config_address;
  logic [47:0] config_data;
  wire [15:0] m_axis_tdata;
  wire [1:0] m_axis_tkeep, m_axis_tuser;
  wire s_axis_tready, m_axis_tvalid, m_axis_tlast, idle;
  wire [FRAMES-1:0] executing, finishing;
  wire [FRAMES*LANES*LLR_BITS-1:0] trace_llrs;
  wire [FRAMES*LANES-1:0] trace_sums;

  polar_decoder #(`POLAR_PARAMETERS, .TRACE(1'b1)) core (.*);

  always #5 clk = !clk;

  // The plan and the files, for each program.
  int programs, total_frames = 0;
  int length[PROGRAMS], payload_length[PROGRAMS], frames[PROGRAMS], expected_cycles[PROGRAMS];
  int traced_llrs[PROGRAMS], traced_sums[PROGRAMS], first_probe[PROGRAMS];
  int llr_file[PROGRAMS], decoded_file[PROGRAMS], output_file[PROGRAMS];
  int trace_llr_file[PROGRAMS], trace_sums_file[PROGRAMS];
  int started[PROGRAMS], measured_cycles[PROGRAMS];
  int probes[4*POLAR_INSTRUCTIONS];
  int microcode_file;
  bit stalls;

  // The frames in flight, by their number in the stream.
  int program_of[RING], number_in_set[RING];
  bit is_wrong[RING];
  logic [LLR_BITS-1:0] expected_llrs[TRACE_RING*TRACE_ROOM];
  logic expected_sums[TRACE_RING*TRACE_ROOM];

  function automatic int open(input string name);
    open = $fopen(name, "r");
    if (open == 0) $fatal(1, "cannot read %s; run this in the core's folder", name);
  endfunction

  function automatic int read_number(input int file);
    int number;
    if ($fscanf(file, "%d", number) != 1) $fatal(1, "plan.txt ends early");
    read_number = number;
  endfunction

  function automatic logic [255:0] read_word(input int file);
    logic [255:0] word;
    if ($fscanf(file, "%h", word) != 1) $fatal(1, "a file of a golden set ends early");
    read_word = word;
  endfunction

  initial begin : read_plan
    int plan, placed, instructions;
    string suffix;
    stalls = $test$plusargs("stall");
    microcode_file = open("microcode.hex");
    plan = open("plan.txt");
    programs = read_number(plan);
    placed = 0;
    for (int p = 0; p < programs; p++) begin
      length[p] = read_number(plan);
      payload_length[p] = read_number(plan);
      frames[p] = read_number(plan);
      expected_cycles[p] = read_number(plan);
      traced_llrs[p] = read_number(plan);
      traced_sums[p] = read_number(plan);
      instructions = read_number(plan);
      first_probe[p] = placed;
      for (int i = 0; i < 4 * instructions; i++) probes[placed+i] = read_number(plan);
      placed += 4 * instructions;
      total_frames += frames[p];
      started[p] = 0;
      measured_cycles[p] = 0;

      suffix = "";
      if (p > 0) suffix = $sformatf("-%0d", p);
      llr_file[p] = open({"golden", suffix, "/llr.hex"});
      decoded_file[p] = open({"golden", suffix, "/decoded.hex"});
      if (traced_llrs[p] > 0) trace_llr_file[p] = open({"golden", suffix, "/trace_llr.hex"});
      if (traced_sums[p] > 0) trace_sums_file[p] = open({"golden", suffix, "/trace_sums.hex"});
      output_file[p] = $fopen({"output", suffix, ".hex"}, "w");
    end
  end

  longint cycle = 0, last_progress = 0, trace_values = 0, pace_from = 0;
  int sent = 0, received = 0, mismatches = 0, findings = 0;
  int input_beat = 0, output_beat = 0, turn = 0, pace_frames = 0;
  bit is_configured = 1'b0;

  // Reports the first thing that is wrong with a frame.
  task automatic blame(input int frame, input string what);
    if (!is_wrong[frame%RING] && findings < MAX_FINDINGS) begin
      $display("MISMATCH program %0d, frame %0d: %s", program_of[frame%RING],
               number_in_set[frame%RING], what);
      findings++;
    end
    is_wrong[frame%RING] = 1'b1;
  endtask

  task automatic begin_frame;
    int base;
    while (started[turn] == frames[turn]) turn = (turn + 1) % programs;
    program_of[sent%RING] = turn;
    number_in_set[sent%RING] = started[turn];
    is_wrong[sent%RING] = 1'b0;
    base = sent % TRACE_RING * TRACE_ROOM;
    for (int i = 0; i < traced_llrs[turn]; i++)
      expected_llrs[base+i] = LLR_BITS'(read_word(trace_llr_file[turn]));
    for (int i = 0; i < traced_sums[turn]; i++)
      expected_sums[base+i] = 1'(read_word(trace_sums_file[turn]));
    started[turn] = started[turn] + 1;
    turn = (turn + 1) % programs;
  endtask

  task automatic drive_input;
    int p;
    bit may_send, is_last;
    may_send = sent < total_frames && (sent > programs || received == sent);
    if (stalls && $urandom % 4 == 0) may_send = 1'b0;
    s_axis_tvalid <= may_send;
    if (may_send) begin
      if (input_beat == 0) begin_frame();
      p = program_of[sent%RING];
      is_last = (input_beat + 1) * BEAT_LLRS >= length[p];
      s_axis_tdata <= BEAT_BITS'(read_word(llr_file[p]));
      s_axis_tuser <= POLAR_PROGRAM_BITS'(p);
      s_axis_tlast <= is_last;
      input_beat = is_last ? 0 : input_beat + 1;
      if (is_last) sent++;
    end
  endtask

  task automatic check_output;
    int p, left;
    logic [15:0] expected;
    p = program_of[received%RING];
    left = payload_length[p] - 16 * output_beat;
    expected = 16'(read_word(decoded_file[p]));
    $fdisplay(output_file[p], "%h", m_axis_tdata);
    if (m_axis_tdata !== expected)
      blame(received, $sformatf(
            "output beat %0d is %h, not %h", output_beat, m_axis_tdata, expected));
    if ({m_axis_tlast, m_axis_tkeep, m_axis_tuser} !== {left <= 16, left > 8, 3'b100})
      blame(received, $sformatf("tlast, tkeep or tuser of output beat %0d", output_beat));
    output_beat++;
    if (left <= 16) begin
      if (is_wrong[received%RING]) mismatches++;
      output_beat = 0;
      received++;
      last_progress = cycle;
    end
  endtask

  // For each of the core's frames in flight: which it is, and how far it has come.
  int decoding[FRAMES], executed[FRAMES];
  longint first_cycle[FRAMES];
  initial for (int f = 0; f < FRAMES; f++) {decoding[f], executed[f]} = {f, 32'd0};

  task automatic check_trace(input int f, input int probe);
    int base;
    logic [LLR_BITS-1:0] word, value;
    base = decoding[f] % TRACE_RING * TRACE_ROOM;
    for (int i = 0; i < probes[probe+1]; i++) begin
      word  = trace_llrs[(f*LANES+i)*LLR_BITS+:LLR_BITS];
      value = word[LLR_BITS-1] ? -{1'b0, word[LLR_BITS-2:0]} : word;
      if (value !== expected_llrs[base+probes[probe]+i])
        blame(decoding[f], $sformatf(
              "in cycle %0d, value %0d of trace_llr is %0d, not %0d", executed[f],
              probes[probe] + i, $signed(value), $signed(expected_llrs[base+probes[probe]+i])));
    end
    for (int i = 0; i < probes[probe+3]; i++) begin
      if (trace_sums[f*LANES+i] !== expected_sums[base+probes[probe+2]+i])
        blame(decoding[f], $sformatf(
              "in cycle %0d, value %0d of trace_sums is %b", executed[f], probes[probe+2] + i,
              trace_sums[f*LANES+i]));
    end
    trace_values += longint'(probes[probe+1]) + longint'(probes[probe+3]);
  endtask

  // The pace is taken over the later frames, and over equally many from each of two in flight.
  int pace_last, pace_first;
  longint pace_to = 0;
  task automatic note_pace(input int frame);
    pace_last  = total_frames - 1 - FRAMES;
    pace_first = pace_last - (pace_last - programs) / 4 * 2;
    if (frame == pace_first) pace_from = cycle;
    if (frame == pace_last) pace_to = cycle;
    if (frame == pace_last && !stalls) pace_frames = pace_last - pace_first;
  endtask

  task automatic check_instruction(input int f);
    int p, elapsed;
    p = program_of[decoding[f]%RING];
    if (executed[f] == 0) first_cycle[f] = cycle;
    check_trace(f, first_probe[p] + 4 * executed[f]);
    executed[f] = executed[f] + 1;
    if (finishing[f]) begin
      elapsed = int'(cycle - first_cycle[f]) + 1;
      if (decoding[f] < programs) measured_cycles[p] = elapsed;
      // Two frames in flight wait for each other, which is no part of either's cycles.
      else if (FRAMES > 1) elapsed = executed[f];
      if (elapsed != expected_cycles[p])
        blame(decoding[f], $sformatf("%0d cycles, not %0d", elapsed, expected_cycles[p]));
      note_pace(decoding[f]);
      decoding[f] = decoding[f] + FRAMES;
      executed[f] = 0;
    end
  endtask

  task automatic conclude;
    int finished;
    finished = 0;
    for (int f = 0; f < FRAMES; f++) finished += decoding[f] / FRAMES;
    if (finished < received) begin
      $display("MISMATCH only %0d frames were seen to finish", finished);
      if (mismatches < received - finished) mismatches = received - finished;
    end
    mismatches += total_frames - received;
    for (int p = 0; p < programs; p++) begin
      $fclose(output_file[p]);
      $display("CYCLES program %0d: %0d", p, measured_cycles[p]);
    end
    if (pace_frames > 0)
      $display("PACE %0d frames in %0d cycles", pace_frames, pace_to - pace_from);
    $display("RESULT %0d frames, %0d mismatches, %0d trace values", received, mismatches,
             trace_values);
    if (mismatches > 0) $fatal(1, "FAIL");
    $display("PASS");
    $finish;
  endtask

  always @(posedge clk) begin : run
    logic [71:0] write;
    int file;
    cycle++;
    rst <= 1'b0;
    if (!is_configured) begin
      file = microcode_file;
      is_configured = $fscanf(file, "%h", write) != 1;
      config_write <= !is_configured;
      {config_address, config_data} <= write;
      last_progress = cycle;
    end else begin
      for (int f = 0; f < FRAMES; f++) if (executing[f]) check_instruction(f);
      if (m_axis_tvalid && m_axis_tready) begin
        if (received < sent) check_output();
        else mismatches++;
      end
      if (!s_axis_tvalid || s_axis_tready) drive_input();
      // Long pauses too, so that every slot fills up.
      m_axis_tready <= !stalls || ($urandom % 4 != 0 && cycle[10:8] != 3'd7);

      if (cycle - last_progress > longint'(PATIENCE)) begin
        $display("MISMATCH the core stopped after %0d frames", received);
        if (received == total_frames) mismatches++;
        conclude();
      end else if (received == total_frames && idle) begin
        conclude();
      end
    end
  end
endmodule

`default_nettype wire
