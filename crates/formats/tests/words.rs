//! The exact bytes of data files.

use polarforge_formats::words::{Encoding, Format, LaneOrder, Layout};

fn bytes(layout: &Layout, values: &[f32]) -> Vec<u8> {
    let frames = (values.len() / layout.values_per_frame) as u64;
    let mut file = layout.header(frames);
    for (frame, values) in (0..).zip(values.chunks(layout.values_per_frame)) {
        layout.append_frame(frame, frames, values, &mut file);
    }
    file.extend(layout.footer(frames));
    file
}

fn text(layout: &Layout, values: &[f32]) -> String {
    String::from_utf8(bytes(layout, values)).unwrap()
}

#[test]
fn each_format() {
    let file = |format| text(&Layout::new(format, Encoding::Twos(6), 2), &[1.0, -32.0, -0.0, -1.0]);
    assert_eq!(file(Format::Hex), "01\n20\n00\n3f\n");
    assert_eq!(file(Format::Bin), "000001\n100000\n000000\n111111\n");
    assert_eq!(file(Format::Csv), "1,-32\n0,-1\n");
    assert_eq!(
        file(Format::Coe),
        "memory_initialization_radix=16;\nmemory_initialization_vector=\n01,\n20,\n00,\n3f;\n"
    );
    assert_eq!(
        file(Format::Mif),
        "WIDTH=6;\nDEPTH=4;\nADDRESS_RADIX=UNS;\nDATA_RADIX=HEX;\nCONTENT BEGIN\n\
         0 : 01;\n1 : 20;\n2 : 00;\n3 : 3f;\nEND;\n"
    );
}

#[test]
fn lanes() {
    let file = |encoding, lanes, lane_bits, lane_order, values: &[f32]| {
        let plain = Layout::new(Format::Hex, encoding, values.len());
        text(&Layout { lanes, lane_bits, lane_order, ..plain }, values)
    };
    let (lsb, msb, values) = (LaneOrder::LsbFirst, LaneOrder::MsbFirst, [1.0, -2.0, -0.0]);
    assert_eq!(file(Encoding::Twos(4), 2, 8, lsb, &values), "fe01\n0000\n");
    assert_eq!(file(Encoding::Twos(3), 3, 3, lsb, &values), "031\n");
    assert_eq!(file(Encoding::SignMagnitude(4), 2, 8, msb, &values), "0182\n8000\n");
    assert_eq!(file(Encoding::Bit, 5, 1, msb, &[1.0, 0.0, 1.0]), "14\n");
    assert_eq!(file(Encoding::Float32, 1, 36, lsb, &[-1.5]), "0bfc00000\n");
}

#[test]
fn negative_zero_and_floats() {
    let layout = |format, encoding| Layout::new(format, encoding, 2);
    assert_eq!(text(&layout(Format::Csv, Encoding::SignMagnitude(4)), &[-0.0, 0.0]), "-0,0\n");
    assert_eq!(text(&layout(Format::Csv, Encoding::Float32), &[0.1, -3.0]), "0.1,-3\n");
    let data = |encoding| bytes(&layout(Format::Npy, encoding), &[-0.0, -1.0]).split_off(128);
    assert_eq!(data(Encoding::SignMagnitude(4)), [0xf8, 0xff]);
    assert_eq!(data(Encoding::SignMagnitude(9)), [0x00, 0xff, 0xff, 0xff]);
    assert_eq!(data(Encoding::Twos(8)), [0x00, 0xff]);
}

#[test]
fn a_value_without_a_code_is_never_written() {
    for (encoding, value) in [
        (Encoding::Bit, 2.0),
        (Encoding::Twos(4), 8.0),
        (Encoding::Twos(4), 0.5),
        (Encoding::Twos(4), f32::NAN),
        (Encoding::SignMagnitude(4), -8.0),
    ] {
        let write = || bytes(&Layout::new(Format::Hex, encoding, 1), &[value]);
        assert!(std::panic::catch_unwind(write).is_err(), "{value} in {encoding}");
    }
}

#[test]
fn unsigned_words_use_their_top_bit() {
    let written = |format, width, values: &[f32]| {
        let (layout, mut out) = (Layout::new(format, Encoding::Unsigned(width), 2), Vec::new());
        layout.append_frame(0, 1, values, &mut out);
        out
    };
    assert_eq!(written(Format::Hex, 8, &[255.0, 128.0]), b"ff\n80\n");
    assert_eq!(written(Format::Csv, 24, &[16_777_215.0, 0.0]), b"16777215,0\n");
    assert_eq!(written(Format::Npy, 24, &[16_777_215.0, 1.0]), [255, 255, 255, 0, 1, 0, 0, 0]);
}
