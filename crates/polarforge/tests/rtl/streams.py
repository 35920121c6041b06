"""Drives the core in `core/`, and reloads it with the microcode in `other/`."""

import json
import random
import subprocess
from pathlib import Path

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, RisingEdge
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource

HERE = Path(__file__).resolve().parent
PARAMETERS = json.loads((HERE / "core/core.json").read_text())["parameters"]
BEAT_LLRS = min(PARAMETERS["LANES"], 16)
EARLY, LATE = 1, 2
scenario = cocotb.test(timeout_time=2, timeout_unit="ms")


class Code:
    """A program's golden frames, as bytes on the streams. A byte holds two LLRs of four bits."""

    def __init__(self, folder, program):
        self.program = program
        self.set = HERE / folder / ("golden" if program == 0 else f"golden-{program}")
        manifest = json.loads((self.set / "manifest.json").read_text())
        payload_bytes = (manifest["design"]["k"] + 7) // 8
        self.inputs = self.read("llr.hex", BEAT_LLRS // 2, manifest["frames"])
        outputs = self.read("decoded.hex", 2, manifest["frames"])
        self.outputs = [frame[:payload_bytes] for frame in outputs]

    def read(self, name, beat_bytes, frames):
        words = (self.set / name).read_text().split()
        data = b"".join(int(word, 16).to_bytes(beat_bytes, "little") for word in words)
        size = len(data) // frames
        return [data[i * size : (i + 1) * size] for i in range(frames)]

    def model(self, data):
        """What the model decodes from these bytes, with the most negative word clipped."""
        nibbles = [byte >> shift & 15 for byte in data for shift in (0, 4)]
        line = " ".join(str(max((nibble ^ 8) - 8, -7)) for nibble in nibbles)
        command = ["polarforge", "decode", "--design", self.set / "manifest.json"]
        command += ["--input", "-", "--input-kind", "raw"]
        bits = subprocess.run(command, input=line, text=True, capture_output=True, check=True)
        return int(bits.stdout.strip()[::-1], 2).to_bytes(len(self.outputs[0]), "little")


def pauses(seed):
    generator = random.Random(seed)
    while True:
        yield from [generator.random() < 0.5] * generator.choice([1, 1, 2, 5, 60])


class Bench:
    def __init__(self, dut):
        self.dut = dut
        self.source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk, dut.rst)
        self.sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk, dut.rst)
        self.long, self.short = Code("core", 0), Code("core", 1)

    @classmethod
    async def start(cls, dut):
        dut.rst.value = 1
        dut.config_write.value = 0
        Clock(dut.clk, 10, "ns").start()
        await ClockCycles(dut.clk, 2)
        bench = cls(dut)
        await bench.reset()
        await bench.load("core")
        return bench

    async def reset(self):
        self.dut.rst.value = 1
        await RisingEdge(self.dut.clk)
        self.dut.rst.value = 0
        await RisingEdge(self.dut.clk)

    async def load(self, folder):
        for line in (HERE / folder / "microcode.hex").read_text().split():
            self.dut.config_write.value = 1
            self.dut.config_address.value = int(line[:6], 16)
            self.dut.config_data.value = int(line[6:], 16)
            await RisingEdge(self.dut.clk)
        self.dut.config_write.value = 0

    def send(self, code, data):
        self.source.send_nowait(AxiStreamFrame(data, tuser=code.program))

    async def expect(self, payload, flags=0):
        frame = await self.sink.recv()
        assert (bytes(frame.tdata), frame.tuser) == (payload, flags)

    async def run(self, *codes):
        order = [(code, i) for i in range(len(codes[0].inputs)) for code in codes]
        for code, i in order:
            self.send(code, code.inputs[i])
        for code, i in order:
            await self.expect(code.outputs[i])
        await ClockCycles(self.dut.clk, 2)
        assert self.dut.idle.value == 1 and self.sink.empty()


@scenario
async def random_stalls(dut):
    bench = await Bench.start(dut)
    bench.source.set_pause_generator(pauses(1))
    bench.sink.set_pause_generator(pauses(2))
    await bench.run(bench.long, bench.short)


@scenario
async def reset_in_mid_frame(dut):
    bench = await Bench.start(dut)
    for delay in range(2, 130, 7):
        for data in bench.long.inputs[:3]:
            bench.send(bench.long, data)
        await ClockCycles(dut.clk, delay)
        bench.source.clear()
        await bench.reset()
        bench.sink.clear()
        assert dut.idle.value == 1 and dut.m_axis_tvalid.value == 0
        bench.send(bench.long, bench.long.inputs[4])
        await bench.expect(bench.long.outputs[4])


@scenario
async def early_tlast(dut):
    bench = await Bench.start(dut)
    whole = bench.long.inputs[0]
    for size in (BEAT_LLRS // 2, len(whole) // 2, len(whole) - BEAT_LLRS // 2):
        bench.send(bench.long, whole[:size])
        bench.send(bench.short, bench.short.inputs[1])
        await bench.expect(bench.long.model(whole[:size].ljust(len(whole), b"\0")), EARLY)
        await bench.expect(bench.short.outputs[1])


@scenario
async def late_tlast(dut):
    bench = await Bench.start(dut)
    for code, other in ((bench.long, bench.short), (bench.short, bench.long)):
        for extra_beats in (1, 2, 40):
            bench.send(code, code.inputs[0] + b"\x77" * (extra_beats * BEAT_LLRS // 2))
            bench.send(other, other.inputs[1])
            await bench.expect(code.outputs[0], LATE)
            await bench.expect(other.outputs[1])


@scenario
async def most_negative_word(dut):
    bench = await Bench.start(dut)
    generator = random.Random(3)
    data = bytes(generator.choice([0x88, 0x87, 0x78, 0x18, 0x77]) for _ in bench.long.inputs[0])
    bench.send(bench.long, data)
    await bench.expect(bench.long.model(data))


@scenario
async def new_microcode_between_frames(dut):
    bench = await Bench.start(dut)
    await bench.run(bench.long)
    await bench.load("other")
    await bench.run(Code("other", 0))
    await bench.load("core")
    await bench.run(bench.short, bench.long)


if __name__ == "__main__":
    needs = json.loads((HERE / "other/core.json").read_text())["parameters"]
    runner = get_runner("icarus")
    runner.build(
        sources=sorted((HERE / "core/hdl").glob("*.sv")),
        hdl_toplevel="polar_decoder",
        parameters={name: max(value, needs[name]) for name, value in PARAMETERS.items()},
        timescale=("1ns", "1ps"),
    )
    runner.test(hdl_toplevel="polar_decoder", test_module="streams")
