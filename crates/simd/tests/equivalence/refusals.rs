//! Bad words, traces, and conventions that the engine lacks.

use ndarray::Array2;
use polarforge_arithmetic::{
    CheckNode, Conventions, LlrSign, NodeSum, NumberFormat, Overflow, Profile, SequenceMetric,
    WagnerTie, Widths, ZeroSum,
};
use polarforge_decode::{Batch, Emit, Error, Observer, Status};
use polarforge_decode_list::ListOptions;
use polarforge_simd::Isa;

use crate::case::{Case, Kind, leading_zeros};
use crate::{decode, fixed, float};

fn case(length: usize, profile: Profile) -> Case {
    Case::new(&leading_zeros(length / 2 - 1, length), "fast-ssc", Some(64), profile)
}

#[test]
fn a_bad_word_gives_the_error_of_the_reference() {
    let bad = [
        (fixed(6, 4), vec![8.0, -8.0, 0.5, 1e-30, 256.0, -128.0, 1e9, f32::INFINITY, f32::NAN]),
        (fixed(8, 8), vec![-128.0, 128.0]),
        (fixed(16, 16), vec![-32768.0, 32768.0, 65536.0]),
        (float(), vec![f32::NAN]),
    ];
    for (profile, words) in bad {
        let (sc, list) = (Kind::Sc, Kind::List(ListOptions::new(4)));
        for (length, count, kind) in [(2, 3, sc), (128, 1, sc), (128, 70, sc), (16, 20, list)] {
            let case = Case { kind, ..case(length, profile.clone()) };
            for (isa, &word) in Isa::available()
                .into_iter()
                .flat_map(|isa| words.iter().map(move |word| (isa, word)))
            {
                let mut frames = Array2::zeros((count, length));
                frames[(count * 2 / 3, length / 3)] = word;
                let mut engine = case.engine(isa).unwrap().decoder(case.reference());
                let [found, expected] = [&mut engine, &mut case.reference()].map(|decoder| {
                    decode(&case, &mut **decoder, frames.view(), Emit::Payload).unwrap_err()
                });
                assert_eq!(found.to_string(), expected.to_string());
            }
        }
    }
}

#[test]
fn native_words_are_checked_at_every_place() {
    let case = case(128, fixed(6, 4));
    for isa in Isa::available() {
        let engine = case.engine(isa).unwrap();
        assert!(engine.frame_decoder::<i16>().is_none() && engine.lane_decoder::<f32>().is_none());
        let mut decoder = engine.frame_decoder::<i8>().unwrap();
        for count in [1, 65] {
            let mut payloads = vec![0; count * case.code.payload_length()];
            for place in (0..count * 128).step_by(count.min(7)) {
                let mut words = vec![7; count * 128];
                words[place] = [8, -8, 127, -128][place % 4];
                let fault = decoder.decode(&words, &mut payloads).unwrap_err();
                assert!(matches!(fault, Error::Word { frame, .. } if frame == place / 128));
            }
        }
    }
}

struct Counter(usize);

impl Observer for Counter {
    fn llrs(&mut self, _: &[f32]) {
        self.0 += 1;
    }

    fn partial_sums(&mut self, _: &[u8]) {
        self.0 += 1;
    }
}

#[test]
fn an_observer_sees_every_step() {
    let case = case(16, fixed(6, 4));
    let (words, mut bits) = (Array2::zeros((2, 16)), Array2::zeros((2, 16)));
    let (mut status, mut counter) = ([Status::default(); 2], Counter(0));
    let mut batch = Batch::new(words.view(), Emit::U, bits.view_mut(), &mut status);
    batch.observer = Some(&mut counter);
    case.engine(Isa::best()).unwrap().decoder(case.reference()).decode(batch).unwrap();
    assert_eq!(counter.0, 2 * case.program.steps().len());
}

#[test]
fn what_the_engine_lacks_is_refused_by_name() {
    type Change = fn(&mut Conventions);
    let changes: [(Change, &str); 9] = [
        (|it| it.check_node = CheckNode::Exact, "check-node `exact`"),
        (|it| it.overflow = Overflow::Wrap, "overflow `wrap`"),
        (|it| it.overflow = Overflow::Asymmetric, "at 16 bits"),
        (
            |it| (it.overflow, it.llr_sign) = (Overflow::Asymmetric, LlrSign::PositiveOne),
            "llr-sign",
        ),
        (|it| it.number_format = NumberFormat::SignMagnitude(ZeroSum::Plus), "sign-magnitude"),
        (|it| it.wagner_tie = WagnerTie::LowestReversed, "wagner-tie `lowest-reversed`"),
        (|it| it.node_sum = NodeSum::Final, "node-sum `final`"),
        (|it| it.sequence_metric = SequenceMetric::Correlation, "sr-metric `correlation`"),
        (|it| it.sequence_metric = SequenceMetric::Saturating(7), "magnitude:bits=7"),
    ];
    for (change, name) in changes {
        let mut conventions = Conventions::default();
        change(&mut conventions);
        let profile = Profile::new(Some(Widths::new(16, 6, 0).unwrap()), conventions).unwrap();
        let lack = case(16, profile).engine(Isa::best()).unwrap_err().to_string();
        assert!(lack.contains(name), "{lack}");
    }
}
