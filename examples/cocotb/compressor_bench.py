"""Drives a compressor with cocotbext-axi in Icarus, and holds it to `fanocore compress`.

    python compressor_bench.py [CORE OPTIONS]

It needs `fanocore` and `iverilog` on PATH, and builds in ./sim_build. The options are those of
`fanocore generate compressor`; by default `--dynamic huffman`.
"""

import json
import os
import random
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles
from cocotb_tools.check_results import get_results
from cocotb_tools.runner import get_runner
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSink, AxiStreamSource


def fanocore(*arguments: str, data: bytes = b"") -> bytes:
    """Runs the command where the user started, so that a table's path holds."""
    return subprocess.run(
        ["fanocore", *arguments],
        input=data,
        stdout=subprocess.PIPE,
        cwd=os.environ.get("START_FOLDER"),
        check=True,
    ).stdout


def pauses(seed: int, share: float) -> Iterator[bool]:
    generator = random.Random(seed)
    while True:
        yield generator.random() < share


@cocotb.test(timeout_time=1, timeout_unit="ms")
@cocotb.parametrize(stall=[0.0, 0.4])
async def packets_match_the_model(dut: Any, stall: float) -> None:
    source = AxiStreamSource(AxiStreamBus.from_prefix(dut, "s_axis"), dut.clk, dut.rst)
    sink = AxiStreamSink(AxiStreamBus.from_prefix(dut, "m_axis"), dut.clk, dut.rst)
    source.set_pause_generator(pauses(1, stall))
    sink.set_pause_generator(pauses(2, stall))
    dut.rst.value = 1
    Clock(dut.clk, 10, unit="ns").start(start_high=False)
    await ClockCycles(dut.clk, 1)
    dut.rst.value = 0

    packets = [b"a", b"", b"abracadabra " * 50, bytes(300) + random.Random(3).randbytes(99)]
    for packet in packets:
        # An empty file is one beat whose tkeep is zero.
        await source.send(packet or AxiStreamFrame(b"\0", tkeep=[0]))
    options = json.loads(os.environ["CORE_OPTIONS"])
    for packet in packets:
        answer = bytes((await sink.recv()).tdata)
        assert answer == fanocore("compress", *options, data=packet)
        assert fanocore("decompress", data=answer) == packet
    assert dut.error.value == 0


def main() -> None:
    options = sys.argv[1:] or ["--dynamic", "huffman"]
    verilog = Path("sim_build/core.v")
    verilog.parent.mkdir(exist_ok=True)
    fanocore("generate", "compressor", *options, "-o", str(verilog))
    runner = get_runner("icarus")
    top = "fanocore_compressor"
    runner.build(sources=[verilog], hdl_toplevel=top, timescale=("1ns", "1ps"), always=True)
    results = runner.test(
        test_module=Path(__file__).stem,
        hdl_toplevel=top,
        extra_env={"CORE_OPTIONS": json.dumps(options), "START_FOLDER": os.getcwd()},
    )
    tests, failures = get_results(results)
    sys.exit(failures > 0 or tests == 0)


if __name__ == "__main__":
    main()
