//! Decoding allocates nothing per frame. A global allocator needs a test binary of its own.

#![allow(unsafe_code)]

#[path = "decode/scrambler.rs"]
mod scrambler;
#[allow(dead_code)]
#[path = "decode/support.rs"]
mod support;

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;
use std::sync::Arc;

use ndarray::{Array2, s};
use polarforge_arithmetic::{Conventions, Float, SequenceMetric};
use polarforge_code::{Code, Crc};
use polarforge_construction::nr;
use polarforge_decode::{Batch, Decoder, Emit, Framewise, Observer, Status};
use polarforge_decode_list::{AdaptiveScl, FastScl, ListOptions, Scl};

use scrambler::{KNOWN_BITS, scrambled_code};
use support::*;

thread_local! {
    static ALLOCATIONS: Cell<usize> = const { Cell::new(0) };
}

/// Counts by thread. The default `realloc` and `alloc_zeroed` go through `alloc`.
struct Counting;

// SAFETY: every call goes to the system allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller upholds the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: `pointer` came from the system allocator with this layout.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn allocations_in(work: impl FnOnce()) -> usize {
    let before = ALLOCATIONS.get();
    work();
    ALLOCATIONS.get() - before
}

fn decoders(code: &Arc<Code>) -> Vec<Framewise> {
    let mut correlation = Conventions::default();
    correlation.sequence_metric = SequenceMetric::Correlation;
    let mut decoders = vec![sc(code, Float::default()), sc(code, fixed(6, 4))];
    for program in ["none", "fast-ssc", "sr", "sr+rate-c"].map(|nodes| first_cut(code, nodes)) {
        decoders.push(fast_sc(code, &program, fixed(6, 4)));
        decoders.push(fast_sc(code, &program, Float::new(correlation)));
        let (program, list) = (Arc::new(program), ListOptions::new(4));
        let fast = FastScl::new(code.clone(), program.clone(), fixed(6, 4), list).unwrap();
        let adaptive = AdaptiveScl::new(code.clone(), program, fixed(6, 4), list).unwrap();
        decoders.push(Framewise::new(code.clone(), Box::new(fast)));
        decoders.push(Framewise::new(code.clone(), Box::new(adaptive)));
    }
    let scl = Scl::new(code.clone(), fixed(6, 4), ListOptions::new(4));
    decoders.push(Framewise::new(code.clone(), Box::new(scl)));
    decoders
}

struct Blind;

impl Observer for Blind {
    fn llrs(&mut self, _words: &[f32]) {}
    fn partial_sums(&mut self, _bits: &[u8]) {}
}

#[test]
fn the_counter_counts() {
    assert_eq!(allocations_in(|| drop(black_box(vec![0_u8; 64]))), 1);
}

#[test]
fn a_plain_batch_allocates_nothing_from_the_first_frame_on() {
    let code = code_of(&nr(1024).unwrap().most_reliable(523), Crc::new(0xe21).ok(), false);
    let words = random_words(&mut rng(1), (8, 1024), 7);
    for (number, mut decoder) in decoders(&code).into_iter().enumerate() {
        for emit in [Emit::Payload, Emit::Info, Emit::U, Emit::Codeword] {
            let mut bits = Array2::zeros((8, emit.length(&code)));
            let mut status = [Status::default(); 8];
            let batch = Batch::new(words.view(), emit, bits.view_mut(), &mut status);
            assert_eq!(allocations_in(|| decoder.decode(batch).unwrap()), 0, "decoder {number}");
        }
    }
}

#[test]
fn traces_strides_and_dynamic_bits_allocate_in_the_first_frame_only() {
    let rng = &mut rng(2);
    let code = scrambled_code(rng, 256, 0.1);
    let (words, known) = (random_words(rng, (256, 9), 7), random_bits(rng, (KNOWN_BITS, 9)));
    for (number, mut decoder) in decoders(&code).into_iter().enumerate() {
        let [_, later] = [0..1, 1..9].map(|frames| {
            let (mut bits, mut blind) = (Array2::zeros((frames.len(), 256)), Blind);
            let mut status = vec![Status::default(); frames.len()];
            let words = words.slice(s![.., frames.clone()]).reversed_axes();
            let mut batch = Batch::new(words, Emit::U, bits.view_mut(), &mut status);
            batch.known = Some(known.slice(s![.., frames]).reversed_axes());
            batch.observer = Some(&mut blind);
            allocations_in(|| decoder.decode(batch).unwrap())
        });
        assert_eq!(later, 0, "decoder {number}");
    }
}
