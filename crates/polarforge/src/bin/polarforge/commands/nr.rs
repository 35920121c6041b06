//! `encode` and `decode` for the channels of TS 38.212.

use anyhow::Result;
use clap::Arg;

use super::{decode, encode};

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  echo 101100111000 | polarforge nr encode --link uci -a 12 -e 64 --input -
  polarforge nr decode --link dci -a 40 -e 216 --rnti 0x4601 --input pdcch.csv --json")]
pub struct Args {
    #[command(subcommand)]
    direction: Direction,
}

#[derive(clap::Subcommand)]
enum Direction {
    /// Turn A payload bits into E rate-matched bits, one frame a line
    #[command(after_help = "\
Bit 0 comes first. A BCH payload is taken after the scrambling of clause 7.1.2, and the output
comes before the scrambling of TS 38.211.

Examples:
  echo 000000000000 | polarforge nr encode --link dci -a 12 -e 108 --rnti 0x4601 --input -
  polarforge nr encode --link bch --input mib.txt --out pbch.txt
  polarforge nr encode --link uci -a 1013 -e 2400 --input csi.txt --json")]
    #[command(mut_args(hide_code_flag))]
    Encode(encode::Args),
    /// Turn E LLRs into A payload bits and a CRC verdict, one frame a line
    #[command(after_help = "\
A positive LLR means 0. The decoder defaults to fast-scl:list=8, which gives up on a downlink frame
once every path has failed a bit of the distributed CRC. A frame that fails its CRC still has its
line: standard error names such frames, and --crc-ok and --json give every verdict.

Examples:
  polarforge nr decode --link bch --input pbch.npy --crc-ok verdicts.txt
  polarforge nr decode --link dci -a 40 -e 216 --rnti 0x4601 --input pdcch.csv --json
  polarforge nr decode --link uci -a 32 -e 200 --decoder scl:list=4 --quant 6,5,1 --input uci.txt")]
    #[command(mut_args(hide_code_flag))]
    Decode(decode::Args),
}

/// The standard chooses the code, so its flags would only crowd the help.
fn hide_code_flag(flag: Arg) -> Arg {
    let is_of_code = flag.get_help_heading() == Some("Code");
    let is_of_link = ["link", "a", "e", "rnti"].contains(&flag.get_id().as_str());
    flag.hide(is_of_code && !is_of_link)
}

pub fn run(args: &Args) -> Result<()> {
    match &args.direction {
        Direction::Encode(args) => encode::run_on(args, &args.design.link()?),
        Direction::Decode(args) => decode::run_on(args, &args.design.link()?),
    }
}
