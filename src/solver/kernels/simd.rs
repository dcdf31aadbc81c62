//! `exp`, `ln` and sums written without branches or calls, so that loops over them vectorise.
//!
//! The system's versions are calls, and no maintained crate offers these at a width chosen at run time.

/// Compiles a block once for each instruction set, and runs the widest that this processor has.
/// Only code that is inlined into the block gains from it.
macro_rules! vectorised {
    ($body:block) => {
        $crate::solver::kernels::simd::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorised;

/// The `FnOnce` bound matters: any other kind of closure is called through a shim that is not inlined.
#[inline(always)]
pub fn dispatch<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// ln 2 in two parts. The first has trailing zero bits, so its product with an exponent is exact.
const LN_2_HIGH: f64 = f64::from_bits(std::f64::consts::LN_2.to_bits() & !0xffff_ffff);
const LN_2_LOW: f64 = 4.749_325_039_031_672_6e-7;

/// Adding this rounds a small number to an integer, and leaves that integer in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// `1 / k!` for k from 0 to 12.
const EXP_SERIES: [f64; 13] = {
    let mut series = [1.0; 13];
    let mut k = 1;
    while k < 13 {
        series[k] = series[k - 1] / k as f64;
        k += 1;
    }
    series
};

/// `e^x` to a relative error of 1e-15. The argument is held to ±690, so the result is never 0 or infinite.
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let x = clamp(x, -690.0, 690.0);
    // x = k ln 2 + r, with |r| <= ln 2 / 2.
    let shifted = x.mul_add(std::f64::consts::LOG2_E, ROUNDER);
    let k = shifted - ROUNDER;
    let r = k.mul_add(-LN_2_LOW, k.mul_add(-LN_2_HIGH, x));
    // The even and odd terms are two chains that the processor runs side by side.
    let c = EXP_SERIES;
    let s = r * r;
    let even = c[12].mul_add(s, c[10]).mul_add(s, c[8]).mul_add(s, c[6]).mul_add(s, c[4]).mul_add(s, c[2]);
    let odd = c[11].mul_add(s, c[9]).mul_add(s, c[7]).mul_add(s, c[5]).mul_add(s, c[3]).mul_add(s, c[1]);
    let series = even.mul_add(r, odd).mul_add(r, 1.0);
    f64::from_bits(series.to_bits().wrapping_add(shifted.to_bits() << 52))
}

/// `ln x` for a positive, normal `x`, to a relative error of 1e-15.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    // x = 2^k m, with m between sqrt(1/2) and sqrt(2).
    const BIAS: u64 = 1f64.to_bits();
    let bits = x.to_bits().wrapping_add(BIAS - std::f64::consts::FRAC_1_SQRT_2.to_bits());
    let k = f64::from_bits(ROUNDER.to_bits() | bits >> 52) - (ROUNDER + 1023.0);
    let m = f64::from_bits(x.to_bits().wrapping_sub(bits & (0xfff << 52)).wrapping_add(BIAS));
    // ln m = 2 atanh z = 2 (z + z^3 / 3 + z^5 / 5 + ...)
    let z = (m - 1.0) / (m + 1.0);
    let s = z * z;
    let q = (z * z) * (z * z);
    let even = q.mul_add(2.0 / 17.0, 2.0 / 13.0).mul_add(q, 2.0 / 9.0).mul_add(q, 2.0 / 5.0).mul_add(q, 2.0);
    let odd = q.mul_add(2.0 / 19.0, 2.0 / 15.0).mul_add(q, 2.0 / 11.0).mul_add(q, 2.0 / 7.0).mul_add(q, 2.0 / 3.0);
    k.mul_add(std::f64::consts::LN_2, odd.mul_add(s, even) * z)
}

/// `ln(1 + x)` for `x` from 0, accurate also where `1 + x` rounds.
#[inline(always)]
pub fn ln_1p(x: f64) -> f64 {
    let rounded = 1.0 + x;
    ln(rounded) + (x - (rounded - 1.0)) / rounded
}

/// Like `f64::clamp`, in the form that compiles to one minimum and one maximum.
#[inline(always)]
pub fn clamp(x: f64, low: f64, high: f64) -> f64 {
    let x = if x > low { x } else { low };
    if x < high { x } else { high }
}

/// The sum of `a[j] * b[j]`, in eight lanes whatever the processor.
#[inline(always)]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        for k in 0..8 {
            lanes[k] += a[k] * b[k];
        }
    }
    a_rest.iter().zip(b_rest).fold(fold_lanes(lanes), |total, (a, b)| total + a * b)
}

/// `out += scale * a`.
#[inline(always)]
pub fn add_scaled(out: &mut [f64], scale: f64, a: &[f64]) {
    for (out, a) in out.iter_mut().zip(a) {
        *out += scale * a;
    }
}

/// Adds to `out` each of the `vectors`, which lie one after another, times its `scale`.
#[inline(always)]
pub fn add_combination(out: &mut [f64], vectors: &[f64], scale: impl Fn(usize) -> f64) {
    let length = out.len();
    let count = vectors.len().checked_div(length).unwrap_or(0);
    add_terms(out, count, |k| (scale(k), &vectors[k * length..]));
}

/// Adds to `out` this many terms, each a scale times the start of a vector.
#[inline(always)]
pub fn add_terms<'a>(out: &mut [f64], count: usize, term: impl Fn(usize) -> (f64, &'a [f64])) {
    let length = out.len();
    // Four at a time load and store `out` a quarter as often.
    for k in (0..count - count % 4).step_by(4) {
        let (a, b, c, d) = (term(k), term(k + 1), term(k + 2), term(k + 3));
        let vectors = (&a.1[..length], &b.1[..length], &c.1[..length], &d.1[..length]);
        for (j, out) in out.iter_mut().enumerate() {
            *out += (a.0 * vectors.0[j] + b.0 * vectors.1[j]) + (c.0 * vectors.2[j] + d.0 * vectors.3[j]);
        }
    }
    for k in count - count % 4..count {
        let (scale, vector) = term(k);
        add_scaled(out, scale, vector);
    }
}

/// The sum of `a`, in eight lanes whatever the processor.
#[inline(always)]
pub fn sum(a: &[f64]) -> f64 {
    let (a, rest) = a.as_chunks::<8>();
    let mut lanes = [0.0; 8];
    for a in a {
        for k in 0..8 {
            lanes[k] += a[k];
        }
    }
    rest.iter().fold(fold_lanes(lanes), |total, a| total + a)
}

#[inline(always)]
fn fold_lanes(l: [f64; 8]) -> f64 {
    ((l[0] + l[4]) + (l[2] + l[6])) + ((l[1] + l[5]) + (l[3] + l[7]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exp_and_ln_match_the_standard_library() {
        for step in -68_000..68_000 {
            let x = f64::from(step) * 0.010_123;
            assert!((exp(x) / x.exp() - 1.0).abs() < 1e-15, "exp({x})");
            for y in [x.exp(), 1.0 + x * 1e-3] {
                assert!((ln(y) - y.ln()).abs() <= 1e-15 * y.ln().abs(), "ln({y})");
                assert!((ln_1p(y) / y.ln_1p() - 1.0).abs() < 1e-15, "ln_1p({y})");
            }
        }
    }

    #[test]
    fn exp_stays_finite_and_positive() {
        for x in [f64::NEG_INFINITY, -1e9, 1e9, f64::INFINITY] {
            assert!(exp(x).is_normal() && exp(x) > 0.0);
        }
    }

    #[test]
    fn sums_cover_every_length() {
        for length in 0..40 {
            let a: Vec<f64> = (1..=length).map(f64::from).collect();
            assert_eq!(sum(&a), f64::from(length * (length + 1) / 2));
            assert_eq!(dot(&a, &a), f64::from(length * (length + 1) * (2 * length + 1) / 6));
        }
    }
}
