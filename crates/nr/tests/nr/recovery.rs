//! The words that de-rate-matching gives, as `docs/nr.md` states them.

use polarforge_arithmetic::{Conventions, FLOAT_LIMIT, LlrSign, NumberFormat, Overflow};
use polarforge_nr::NrLink::{Dci, Uci};
use polarforge_nr::{Combining, RateMatching, RxStage, TxStage};

use crate::support::{chain, decode, encode, fixed, float, recover};

fn conventions(change: fn(&mut Conventions)) -> Conventions {
    let mut conventions = Conventions::default();
    change(&mut conventions);
    conventions
}

#[test]
fn repeats_add_and_saturate_where_the_rule_says() {
    let chain = chain(Dci, 40, 1027);
    let mut words = vec![0.0; 1027];
    for (index, copies) in
        [[7.0, 7.0, -7.0], [-7.0, -6.0, -1.0], [1.0, 2.0, 3.0]].iter().enumerate()
    {
        (0..3).for_each(|copy| words[512 * copy + index] = copies[copy]);
    }
    let asymmetric = conventions(|conventions| conventions.overflow = Overflow::Asymmetric);
    let cases = [
        (fixed(Conventions::default()), Combining::Final, [7.0, -7.0, 6.0], 1),
        (fixed(Conventions::default()), Combining::PerAddition, [0.0, -7.0, 6.0], 3),
        (fixed(asymmetric), Combining::Final, [7.0, -8.0, 6.0], 1),
        (float(), Combining::PerAddition, [7.0, -14.0, 6.0], 0),
    ];
    for (profile, combining, sums, clipped) in cases {
        let received = recover(&chain.clone().with_combining(combining), &profile, &words);
        assert_eq!(received.stage(RxStage::Combined)[..3], sums);
        assert_eq!(received.clipped(), clipped);
    }
    assert_eq!(recover(&chain, &float(), &[FLOAT_LIMIT; 1027]).words(), [FLOAT_LIMIT; 512]);
}

#[test]
fn a_lone_negative_zero_stays_and_a_zero_sum_is_positive() {
    let profile = fixed(conventions(|conventions| {
        conventions.number_format = NumberFormat::SignMagnitude(Default::default());
    }));
    let received = recover(&chain(Dci, 40, 513), &profile, &[-0.0; 513]);
    let signs = received.stage(RxStage::Combined)[..2].iter().map(|word| word.is_sign_negative());
    assert!(signs.eq([false, true]));
}

#[test]
fn punctured_bits_are_unknown_and_shortened_ones_are_sure() {
    let (punctured, shortened) = (chain(Dci, 12, 108), chain(Dci, 40, 108));
    let received = recover(&punctured, &float(), &[-2.0; 108]);
    assert_eq!(received.stage(RxStage::Combined), [&[0.0; 20][..], &[-2.0; 108]].concat());
    let inverted = conventions(|conventions| conventions.llr_sign = LlrSign::PositiveOne);
    for (profile, word) in
        [(float(), 512.0), (fixed(Conventions::default()), 7.0), (fixed(inverted), -7.0)]
    {
        let received = recover(&shortened, &profile, &[-2.0; 108]);
        assert_eq!(received.stage(RxStage::Combined), [&[-2.0; 108][..], &[word; 20]].concat());
        let sent = encode(&shortened, &[1; 40]);
        assert_eq!(decode(&shortened, &profile, sent.output()), (vec![1; 40], true));
    }
}

#[test]
fn each_stage_undoes_the_transmitters() {
    for (a, e, mode) in [
        (361, 2049, RateMatching::Repetition),
        (361, 1301, RateMatching::Puncturing),
        (1013, 1501, RateMatching::Shortening),
    ] {
        let chain = chain(Uci, a, e);
        assert_eq!((chain.mode(), chain.segments()), (mode, 2));
        let sent = encode(&chain, &(0..a).map(|at| u8::from(at * at % 7 < 2)).collect::<Vec<_>>());
        let words: Vec<f32> = sent.output().iter().map(|&bit| 1.0 - 2.0 * f32::from(bit)).collect();
        let received = recover(&chain, &float(), &words);
        let sources = [TxStage::Selected, TxStage::SubblockInterleaved, TxStage::Codeword];
        for ((stage, length), source) in chain.rx_stages().into_iter().zip(sources) {
            let (words, bits) = (received.stage(stage), sent.stage(source));
            assert_eq!((words.len(), bits.len()), (length, length));
            assert!(words.iter().zip(bits).all(|(&w, &bit)| w == 0.0 || (w < 0.0) == (bit == 1)));
            let punctured = mode == RateMatching::Puncturing && source != TxStage::Selected;
            let zeros = words.iter().filter(|&&word| word == 0.0).count();
            assert_eq!(zeros, if punctured { length - (e - 1) } else { 0 });
        }
    }
}
