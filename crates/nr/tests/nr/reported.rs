//! Mistakes that users of other tools reported.

use polarforge_nr::NrLink::{Bch, Dci, Uci};
use polarforge_nr::{NrChain, TxStage};

use crate::model;
use crate::support::{chain, decode, encode, float};

fn crc_of_zeros(chain: &NrChain) -> u32 {
    let frame = encode(chain, &vec![0; chain.payload_length()]);
    let crc = &frame.stage(TxStage::CrcAttached)[chain.block_length() - 24..];
    crc.iter().fold(0, |crc, &bit| crc << 1 | u32::from(bit))
}

/// Sionna 77.
#[test]
fn the_broadcast_channel_has_the_downlink_crc() {
    let chain = chain(Bch, 32, 864);
    assert_eq!(chain.crc().polynomial(), 0x1b2_b117);
    assert_eq!((chain.block_length(), chain.code().length(), crc_of_zeros(&chain)), (56, 512, 0));
    let payload: Vec<u8> = (0..32).map(|index| u8::from(index % 3 == 0)).collect();
    let (frame, expected) = (encode(&chain, &payload), model::transmit(Bch, &payload, 864, 0));
    for (stage, _) in chain.tx_stages() {
        assert_eq!(frame.stage(stage), expected[stage as usize], "{stage}");
    }
    assert_eq!(decode(&chain, &float(), frame.output()), (payload, true));
}

/// srsRAN 512.
#[test]
fn a_hundred_bits_do_not_fit_aggregation_level_1() {
    let error = NrChain::new(Dci, 100, 108, None).unwrap_err().to_string();
    assert!(error.contains("E = 108") && error.contains("K = 124"), "{error}");
}

/// OpenAirInterface 353.
#[test]
fn the_minimum_weight_parity_bit_starts_at_208() {
    let (without, with) = (chain(Uci, 12, 207), chain(Uci, 12, 208));
    let order = polarforge_construction::nr(256).unwrap();
    let among_the_three_worst = |chain: &NrChain| {
        let worst = order.indices().iter().filter(|at| chain.info_set().contains(at)).take(3);
        worst.filter(|at| chain.pc_set().contains(at)).count()
    };
    assert_eq!((among_the_three_worst(&without), among_the_three_worst(&with)), (3, 2));
    assert_eq!(with.pc_set().len(), 3);
    assert_eq!(decode(&with, &float(), encode(&with, &[1; 12]).output()), (vec![1; 12], true));
}

/// polar-3gpp-matlab 10.
#[test]
fn the_crc_of_a_zero_dci_is_not_zero() {
    assert_eq!(crc_of_zeros(&chain(Dci, 12, 108)), 0x7a_b5a3);
    assert_eq!(crc_of_zeros(&NrChain::new(Dci, 12, 108, Some(0x8003)).unwrap()), 0x7a_35a0);
}

/// py3gpp 69.
#[test]
fn the_downlink_decodes_any_k() {
    for k in [36, 57, 164] {
        let chain = chain(Dci, k - 24, 432);
        let payload: Vec<u8> = (24..k).map(|index| u8::from(index % 5 < 2)).collect();
        assert_eq!(decode(&chain, &float(), encode(&chain, &payload).output()), (payload, true));
    }
}

#[test]
fn another_rnti_fails_the_crc() {
    let with = |rnti| NrChain::new(Dci, 40, 216, Some(rnti)).unwrap();
    let frame = encode(&with(0x4601), &[1; 40]);
    for bit in 0..16 {
        assert_eq!(
            decode(&with(0x4601 ^ 1 << bit), &float(), frame.output()),
            (vec![1; 40], false)
        );
    }
}
