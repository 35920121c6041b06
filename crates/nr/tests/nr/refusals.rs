use polarforge_nr::NrChain;
use polarforge_nr::NrLink::{Bch, Dci, Uci};

#[test]
fn forbidden_parameters_name_their_clause() {
    let cases = [
        (Bch, 24, 864, None, "a", "7.1.1"),
        (Bch, 32, 432, None, "e", "7.1.5"),
        (Bch, 32, 864, Some(0), "rnti", "7.3.2"),
        (Dci, 0, 108, None, "a", "5.3.1.1"),
        (Dci, 141, 864, None, "a", "5.3.1.1"),
        (Dci, 1, 35, None, "e", "at least 36 (TS 38.212, clause 5.3.1)"),
        (Dci, 40, 0, None, "e", "clause 5.3.1)"),
        (Dci, 40, 8193, None, "e", "at most 8192 here, not 8193 (TS 38.212, clause 5.4.1.3)"),
        (Uci, 11, 108, None, "a", "6.3.1.2.2"),
        (Uci, 1707, 4000, None, "a", "5.2.1"),
        (Uci, usize::MAX, usize::MAX, None, "a", "5.2.1"),
        (Uci, 12, 20, None, "e", "3 parity-check bits; E must be at least 21"),
        (Uci, 1013, 1035, None, "e", "at least 1036"),
        (Uci, 359, 8193, None, "e", "at most 8192"),
        (Uci, 360, 16386, None, "e", "at most 16385"),
        (Uci, 20, 108, Some(1), "rnti", "7.3.2"),
    ];
    for (link, a, e, rnti, key, words) in cases {
        let error = NrChain::new(link, a, e, rnti).unwrap_err();
        assert_eq!(error.key(), key, "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn the_limits_themselves_are_accepted() {
    let limits = [(1, 36), (140, 164), (140, 8192)].map(|(a, e)| (Dci, a, e));
    let uplink = [(12, 21), (20, 31), (1012, 1023), (1013, 1036), (359, 8192), (1706, 16385)];
    for (link, a, e) in limits.into_iter().chain(uplink.map(|(a, e)| (Uci, a, e))) {
        assert!(NrChain::new(link, a, e, None).is_ok(), "{a} in {e}");
    }
}
