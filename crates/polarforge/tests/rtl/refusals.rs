use crate::support::{BINARY, Scratch};

#[test]
fn what_the_core_cannot_do_is_refused_by_name() {
    let scratch = Scratch::new();
    for (flags, parts) in [
        ("--systematic", &["`--systematic`"][..]),
        ("--bit-order reversed", &["--bit-order reversed", "`natural`"]),
        ("--overflow wrap", &["--overflow wrap", "`symmetric`"]),
        ("--wagner-tie highest", &["--wagner-tie highest"]),
        ("--level-widths 5/6", &["--level-widths"]),
        ("--llr-sign positive-one", &["--llr-sign"]),
        ("--quant float", &["--quant float", "fixed-point"]),
        ("--decoder scl:list=4", &["--decoder scl", "`fast-sc`"]),
        ("--precoder pac:poly=133", &["--precoder pac"]),
        ("--arch srfsc", &["--arch srfsc", "`native`"]),
        ("--pe 2", &["--pe 2", "power of two from 4"]),
        ("--pe 24", &["--pe 24", "power of two"]),
        ("-n 65536", &["-n 65536", "32768"]),
    ] {
        scratch.assert_refused(&format!("rtl -n 64 -k 32 {flags} --out core"), parts);
    }
    scratch.assert_refused("rtl --link uci -a 40 -e 200 --out core", &["--link uci"]);
    scratch.write("other.toml", "n = 32\nk = 8\npe = 8\n");
    scratch.assert_refused("rtl -n 64 -k 32 --also other.toml --out core", &["same `pe`"]);
}

#[test]
fn a_missing_simulator_is_named_before_anything_is_written() {
    let scratch = Scratch::new();
    for (simulator, package) in [("verilator", "install verilator"), ("icarus", "install iverilog")]
    {
        let mut command = scratch.command(&format!("rtl -n 32 -k 16 --out core --run {simulator}"));
        command.env("PATH", std::path::Path::new(BINARY).parent().unwrap());
        scratch.assert_command_refused(&mut command, &["not on the PATH", package]);
    }
}
