//! Whatever is written reads back.

use polarforge_formats::frames::{Content, Expect};
use polarforge_formats::words::{Encoding, Format, LaneOrder, Layout};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::read;

fn random_value(encoding: Encoding, random: &mut ChaCha8Rng) -> f32 {
    match encoding {
        Encoding::Bit => f32::from(random.random_range(0..2u8)),
        Encoding::Twos(width) => random.random_range(-(1 << (width - 1))..1 << (width - 1)) as f32,
        Encoding::SignMagnitude(width) => {
            let sign = if random.random() { 1.0 } else { -1.0 };
            sign * random.random_range(0..1 << (width - 1)) as f32
        }
        Encoding::Unsigned(width) => random.random_range(0..1 << width) as f32,
        Encoding::Float32 => {
            let value = f32::from_bits(random.random());
            if value.is_nan() { f32::INFINITY.copysign(value) } else { value }
        }
    }
}

fn check(layout: &Layout, random: &mut ChaCha8Rng) {
    let Layout { encoding, values_per_frame, lanes, lane_bits, lane_order, .. } = *layout;
    let count = random.random_range(1..5u64);
    let (mut file, mut written) = (layout.header(count), Vec::new());
    for frame in 0..count {
        let values: Vec<_> =
            (0..values_per_frame).map(|_| random_value(encoding, random)).collect();
        layout.append_frame(frame, count, &values, &mut file);
        written.extend(values.into_iter().map(f32::to_bits));
    }
    file.extend(layout.footer(count));

    let contents = match encoding {
        Encoding::Bit => [Content::Bits, Content::DeviceBits],
        _ => [Content::Llrs, Content::DeviceLlrs],
    };
    for content in contents {
        let plain = Expect::new(values_per_frame, content, encoding);
        let expect = Expect { lanes, lane_bits: Some(lane_bits), lane_order, ..plain };
        let frames = read(&format!("data.{}", layout.format.extension()), &file, &expect);
        let values = frames.map(|all| all.concat().iter().map(|&v| (v as f32).to_bits()).collect());
        assert_eq!(values.as_ref(), Ok(&written), "{layout:?}");
    }
}

#[test]
fn every_layout() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let signed = (2..=16).flat_map(|width| [Encoding::Twos(width), Encoding::SignMagnitude(width)]);
    let unsigned = [1, 9, 24].map(Encoding::Unsigned);
    for encoding in signed.chain(unsigned).chain([Encoding::Bit, Encoding::Float32]) {
        let bits = encoding.bits();
        for format in Format::ALL {
            for lanes in [1, 2, 7, 130] {
                for lane_bits in [bits, random.random_range(bits..64), 64] {
                    for lane_order in [LaneOrder::LsbFirst, LaneOrder::MsbFirst] {
                        let length = [1, 2, 3, 14, 141][random.random_range(0..5)];
                        let plain = Layout::new(format, encoding, length);
                        check(&Layout { lanes, lane_bits, lane_order, ..plain }, &mut random);
                    }
                }
            }
        }
    }
}
