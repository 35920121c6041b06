use ndarray::{ArrayView2, ArrayViewMut2};
use polarforge_arithmetic::{Conventions, FixedPoint, Float, Profile, Widths};
use polarforge_decode::{Batch, Decoder, Emit, FrameDecoder, Framewise, Sc, Status};
use polarforge_nr::{NrChain, NrLink, Received, Transmitted};

pub fn chain(link: NrLink, a: usize, e: usize) -> NrChain {
    NrChain::new(link, a, e, None).unwrap()
}

pub fn float() -> Profile {
    Profile::new(None, Conventions::default()).unwrap()
}

/// Channel words of 4 bits.
pub fn fixed(conventions: Conventions) -> Profile {
    Profile::new(Some(Widths::new(6, 4, 0).unwrap()), conventions).unwrap()
}

pub fn encode(chain: &NrChain, payload: &[u8]) -> Transmitted {
    let mut frame = Transmitted::default();
    chain.encode(payload, &mut frame);
    frame
}

pub fn recover(chain: &NrChain, profile: &Profile, words: &[f32]) -> Received {
    let mut frame = Received::default();
    chain.recover(profile, words, &mut frame);
    frame
}

/// The payload and verdict that successive cancellation gives for noiseless `sent` bits.
pub fn decode(chain: &NrChain, profile: &Profile, sent: &[u8]) -> (Vec<u8>, bool) {
    let zero = if profile.conventions().positive_means_one() { -3.0 } else { 3.0 };
    let words: Vec<f32> = sent.iter().map(|&bit| if bit == 0 { zero } else { -zero }).collect();
    let (code, segments) = (chain.code(), chain.segments());
    let sc: Box<dyn FrameDecoder> = match profile.widths() {
        Some(widths) => {
            Box::new(Sc::new(code.clone(), FixedPoint::new(widths.clone(), *profile.conventions())))
        }
        None => Box::new(Sc::new(code.clone(), Float::new(*profile.conventions()))),
    };
    let received = recover(chain, profile, &words);
    let mut bits = vec![0; segments * code.payload_length()];
    let mut status = vec![Status::default(); segments];
    let batch = Batch::new(
        ArrayView2::from_shape((segments, code.length()), received.words()).unwrap(),
        Emit::Payload,
        ArrayViewMut2::from_shape((segments, code.payload_length()), &mut bits).unwrap(),
        &mut status,
    );
    Framewise::new(code.clone(), sc).decode(batch).unwrap();
    let mut payload = vec![0; chain.payload_length()];
    chain.join(&bits, &mut payload);
    (payload, status.iter().all(|status| status.crc_ok == Some(true)))
}

/// A file of the reference data's `nr` folder.
pub fn reference_file(name: &str) -> Option<String> {
    let Some(data) = std::env::var_os("POLARFORGE_REFERENCE_DATA") else {
        eprintln!("skipped: the 5G reference cases need POLARFORGE_REFERENCE_DATA");
        return None;
    };
    Some(std::fs::read_to_string(std::path::Path::new(&data).join("nr").join(name)).unwrap())
}
