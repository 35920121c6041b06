//! Running a core's testbench, and reading its verdict.

use std::io::ErrorKind;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use polarforge_design::Error;
use polarforge_kernel::named_enum;
use serde::Serialize;

use crate::sources::TESTBENCH_MODULE;
use crate::{Core, SOURCES};

/// Below this many cycles, optimising Verilator's C++ takes longer than it saves.
const OPTIMISED_FROM_CYCLES: u64 = 300_000;

named_enum! {
    /// An HDL simulator.
    #[non_exhaustive]
    pub enum Simulator {
        /// Verilator 5: slow to compile, fast to run.
        Verilator = "verilator",
        /// Icarus Verilog 11 or later, which also shows unknown values.
        Icarus = "icarus",
    }
}

/// What a simulation found.
#[derive(Debug, Clone, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cosimulation {
    /// Frames that came out.
    pub frames: u64,
    /// Frames whose output, trace or cycles differ from the model's, or that never came out.
    pub mismatches: u64,
    /// Values of the trace that were compared.
    pub trace_values: u64,
    /// Mean cycles from one frame to the next at full rate, if there were enough frames.
    pub interval_measured: Option<f64>,
    /// The cycles of each program.
    pub cycles: Vec<CodeCycles>,
    /// The first mismatches, in words.
    pub findings: Vec<String>,
}

/// Cycles from a frame's first instruction to its last, with no other frame inside.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct CodeCycles {
    /// By the testbench.
    pub measured: u64,
    /// By the architecture file.
    pub estimated: u64,
}

impl Simulator {
    fn programs(self) -> &'static [&'static str] {
        match self {
            Self::Verilator => &["verilator", "make", "g++"],
            Self::Icarus => &["iverilog", "vvp"],
        }
    }

    /// Says what to install if the simulator cannot be run.
    pub fn check_installed(self) -> Result<(), Error> {
        let packages = match self {
            Self::Verilator => "Verilator 5 with make and g++ (`apt install verilator make g++`",
            Self::Icarus => "Icarus Verilog 11 or later (`apt install iverilog`",
        };
        let is_missing = |program: &&&str| {
            let asked = Command::new(program).arg("--version").stdin(Stdio::null()).output();
            asked.is_err_and(|fault| fault.kind() == ErrorKind::NotFound)
        };
        match self.programs().iter().find(is_missing) {
            Some(program) => Err(Error::new(format!(
                "`{program}` is not on the PATH; install {packages} on Debian or Ubuntu)"
            ))),
            None => Ok(()),
        }
    }

    /// The command that compiles into `build`, and the one that runs the result.
    fn commands(self, build: &Path, is_long: bool) -> (Command, Command) {
        let mut compile = Command::new(self.programs()[0]);
        let executable = build.join("simulation");
        let run = match self {
            Self::Verilator => {
                let level = if is_long { "-O2" } else { "-O0" };
                compile.args(["--binary", "-j", "0", "-Wno-fatal", "--x-assign", "unique"]);
                compile.args(["--x-initial", "unique", "--top-module", TESTBENCH_MODULE]);
                compile.args(["-MAKEFLAGS", &format!("OPT_FAST={level} OPT_GLOBAL={level}")]);
                compile.args(["-o", "simulation", "--Mdir"]).arg(build);
                let mut run = Command::new(executable);
                // Random initial values show what a missing reset would do.
                run.args(["+verilator+rand+reset+2", "+verilator+seed+1"]);
                run
            }
            Self::Icarus => {
                compile.args(["-g2012", "-s", TESTBENCH_MODULE, "-o"]).arg(&executable);
                let mut run = Command::new("vvp");
                run.arg("-n").arg(executable);
                run
            }
        };
        compile.arg(format!("{TESTBENCH_MODULE}.sv"));
        compile.args(SOURCES.iter().map(|(name, _)| format!("hdl/{name}")));
        (compile, run)
    }
}

impl Core {
    /// Simulates the core that was written to `folder`, on its golden sets. With `stalls` both
    /// streams pause at random.
    pub fn simulate(
        &self,
        folder: &Path,
        simulator: Simulator,
        stalls: bool,
    ) -> Result<Cosimulation, Error> {
        simulator.check_installed()?;
        let build = tempfile::tempdir()
            .map_err(|cause| Error::new(format!("cannot make a folder to compile in: {cause}")))?;
        let frames = self.designs().map(|design| design.set_options().frames.unwrap_or(0));
        let cycles =
            frames.zip(&self.estimates).map(|(frames, each)| frames.saturating_mul(each.cycles));
        let is_long = cycles.fold(0, u64::saturating_add) >= OPTIMISED_FROM_CYCLES;
        let (mut compile, mut run) = simulator.commands(build.path(), is_long);
        let compiled = output_of(&mut compile, folder)?;
        if !compiled.status.success() {
            return Err(failure(&format!("{simulator} could not compile the core"), &compiled));
        }
        let ran = output_of(run.args(stalls.then_some("+stall")), folder)?;
        self.read_verdict(&String::from_utf8_lossy(&ran.stdout))
            .ok_or_else(|| failure(&format!("the testbench gave no verdict in {simulator}"), &ran))
    }

    fn read_verdict(&self, log: &str) -> Option<Cosimulation> {
        let lines =
            |mark: &'static str| log.lines().filter_map(move |line| line.strip_prefix(mark));
        let numbers = |line: &str| -> Vec<u64> {
            line.split([' ', ',', ':']).filter_map(|word| word.parse().ok()).collect()
        };
        let &[frames, mismatches, trace_values] = &numbers(lines("RESULT ").next()?)[..] else {
            return None;
        };
        let cycles = lines("CYCLES ").zip(&self.estimates).map(|(line, estimate)| {
            Some(CodeCycles { measured: *numbers(line).get(1)?, estimated: estimate.cycles })
        });
        let interval_measured = lines("PACE ").next().and_then(|line| match numbers(line)[..] {
            [frames, cycles] => Some(cycles as f64 / frames as f64),
            _ => None,
        });
        Some(Cosimulation {
            frames,
            mismatches,
            trace_values,
            interval_measured,
            cycles: cycles.collect::<Option<_>>()?,
            findings: lines("MISMATCH ").map(Into::into).collect(),
        })
    }
}

fn output_of(command: &mut Command, folder: &Path) -> Result<Output, Error> {
    command.current_dir(folder).stdin(Stdio::null()).output().map_err(|cause| {
        Error::new(format!("cannot run {}: {cause}", command.get_program().display()))
    })
}

fn failure(what: &str, output: &Output) -> Error {
    let text =
        [&output.stderr, &output.stdout].map(|bytes| String::from_utf8_lossy(bytes)).concat();
    let first_lines: Vec<_> = text.lines().map(str::trim).take(8).collect();
    Error::new(format!("{what} ({}): {}", output.status, first_lines.join(" | ")))
}
