//! The operations whose portable form costs AVX2 more instructions than it needs.

use std::arch::x86_64::*;

use fearless_simd::prelude::*;
use fearless_simd::u8x32;

fearless_simd::kernel!(
    /// Interleaves elements of `size` bytes within each block.
    #[inline(always)]
    pub fn zip(avx2: Avx2, a: &[u8], b: &[u8], size: usize) -> [[u8; 32]; 2] {
        let a: __m256i = u8x32::from_slice(avx2, a).into();
        let b: __m256i = u8x32::from_slice(avx2, b).into();
        let (low, high) = match size {
            1 => (_mm256_unpacklo_epi8(a, b), _mm256_unpackhi_epi8(a, b)),
            2 => (_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b)),
            4 => (_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)),
            _ => (_mm256_unpacklo_epi64(a, b), _mm256_unpackhi_epi64(a, b)),
        };
        [*u8x32::simd_from(avx2, low), *u8x32::simd_from(avx2, high)]
    }
);

fearless_simd::kernel!(
    /// Negates byte i if bit i of `bits` is set.
    #[inline(always)]
    pub fn negate_bytes(avx2: Avx2, bytes: &[u8], bits: i32) -> [u8; 32] {
        const ONES: i64 = 0x0101_0101_0101_0101;
        let spread = _mm256_setr_epi64x(0, ONES, 2 * ONES, 3 * ONES);
        let own_byte = _mm256_shuffle_epi8(_mm256_set1_epi32(bits), spread);
        let own_bit =
            _mm256_and_si256(own_byte, _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64));
        // 127 stays positive, and any one bit more makes it negative.
        let signs = _mm256_add_epi8(own_bit, _mm256_set1_epi8(127));
        *u8x32::simd_from(avx2, _mm256_sign_epi8(u8x32::from_slice(avx2, bytes).into(), signs))
    }
);

fearless_simd::kernel!(
    /// Gives each 32-bit lane the lane of `sources`, four vectors, whose first byte `route` names.
    #[inline(always)]
    pub fn follow_words(avx2: Avx2, sources: &[u8], route: &[u8]) -> [u8; 32] {
        let route: __m256i = u8x32::from_slice(avx2, route).into();
        let lanes = _mm256_srli_epi32::<2>(route);
        let mut found = [_mm256_setzero_ps(); 4];
        for (found, source) in found.iter_mut().zip(sources.chunks_exact(32)) {
            let source = _mm256_castsi256_ps(u8x32::from_slice(avx2, source).into());
            *found = _mm256_permutevar8x32_ps(source, lanes);
        }
        // Bits 5 and 6 of a byte's index name its vector.
        let is_odd = _mm256_castsi256_ps(_mm256_slli_epi32::<26>(route));
        let is_upper = _mm256_castsi256_ps(_mm256_slli_epi32::<25>(route));
        let lower = _mm256_blendv_ps(found[0], found[1], is_odd);
        let upper = _mm256_blendv_ps(found[2], found[3], is_odd);
        *u8x32::simd_from(avx2, _mm256_castps_si256(_mm256_blendv_ps(lower, upper, is_upper)))
    }
);
