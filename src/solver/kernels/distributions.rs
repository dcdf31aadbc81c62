//! Tails and quantiles of the normal, t and F distributions.

use std::f64::consts::{SQRT_2, TAU};

use super::simd::{clamp, exp};

/// `P(Z > z)` for a standard normal `Z`.
pub fn normal_tail(z: f64) -> f64 {
    libm::erfc(z / SQRT_2) / 2.0
}

/// `P(|Z| > z) exp(z² / 2)` for `z` from 0, to a relative error of 1e-8, with no branch or call.
#[inline(always)]
pub fn scaled_two_sided_tail(z: f64) -> f64 {
    // The polynomial in `t` that equals the function over `t` at twelve Chebyshev points of [0, 1].
    const C: [f64; 12] = [
        0.199471141012,
        0.199470905385,
        0.187015644253,
        0.161847890017,
        0.129272188241,
        0.0727211028917,
        0.100186002682,
        -0.121572991943,
        0.220489394156,
        -0.24929700333,
        0.122902266904,
        -0.0225065409516,
    ];
    let t = 4.0 / (4.0 + z);
    let s = t * t;
    let even = C[10].mul_add(s, C[8]).mul_add(s, C[6]).mul_add(s, C[4]).mul_add(s, C[2]).mul_add(s, C[0]);
    let odd = C[11].mul_add(s, C[9]).mul_add(s, C[7]).mul_add(s, C[5]).mul_add(s, C[3]).mul_add(s, C[1]);
    t * odd.mul_add(t, even)
}

/// `P(Z < z)`, to a relative error of 1e-8, with no branch or call.
#[inline(always)]
pub fn normal_cdf(z: f64) -> f64 {
    let tail = scaled_two_sided_tail(z.abs()) * exp(-z * z / 2.0) / 2.0;
    if z < 0.0 { tail } else { 1.0 - tail }
}

/// The mean and the variance of a standard normal between two finite bounds, with no branch or call.
#[inline(always)]
pub fn truncated_normal(low: f64, high: f64) -> (f64, f64) {
    // Mirrored so that `near` is the bound nearer 0, and all is in units of the density there.
    let sign = if low + high > 0.0 { -1.0 } else { 1.0 };
    let (far, near) = if low + high > 0.0 { (-high, -low) } else { (low, high) };
    let at_far = exp((near * near - far * far) / 2.0);
    let beyond_near = scaled_two_sided_tail(near.abs()) / 2.0;
    let below_near = if near < 0.0 { beyond_near } else { exp(near * near / 2.0) - beyond_near };
    let per_mass = 1.0 / (TAU.sqrt() * (below_near - at_far * scaled_two_sided_tail(far.abs()) / 2.0));
    let mean = (at_far - 1.0) * per_mass;
    let variance = clamp(1.0 + (far * at_far - near) * per_mass - mean * mean, 0.0, 1.0);
    // In a narrow interval the mass is a difference of nearly equal numbers.
    if high - low < 1e-3 { ((low + high) / 2.0, 0.0) } else { (sign * mean, variance) }
}

/// The mean of the log of a Gamma(`x`) draw, for `x` from 1, to 1e-8.
pub fn digamma(x: f64) -> f64 {
    let steps: f64 = (0..6).map(|k| 1.0 / (x + f64::from(k))).sum();
    let s = (x + 6.0).powi(-2);
    (x + 6.0).ln() - 0.5 / (x + 6.0) - s * (1.0 / 12.0 - s * (1.0 / 120.0 - s / 252.0)) - steps
}

/// The variance of that log.
pub fn trigamma(x: f64) -> f64 {
    let steps: f64 = (0..6).map(|k| (x + f64::from(k)).powi(-2)).sum();
    let t = 1.0 / (x + 6.0);
    t * (1.0 + t * (0.5 + t * (1.0 / 6.0 - t * t * (1.0 / 30.0 - t * t / 42.0)))) + steps
}

/// The `z` with `P(Z < z) = p`, for `p` between 0 and 1.
pub fn normal_quantile(p: f64) -> f64 {
    // Abramowitz and Stegun's 26.2.23 is within 4.5e-4, and each of Halley's steps cubes the error.
    let tail = p.min(1.0 - p);
    let t = (-2.0 * tail.ln()).sqrt();
    let mut z = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1.0 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
    for _ in 0..2 {
        let newton = (normal_tail(z) - tail) * TAU.sqrt() * (z * z / 2.0).exp();
        z += newton / (1.0 - z * newton / 2.0);
    }
    z.abs().copysign(p - 0.5)
}

/// `P(F > f)` for Fisher's `F` with these degrees of freedom. With `numerator` 1, it is the two-sided tail of `t = √f`.
pub fn f_tail(f: f64, numerator: f64, denominator: f64) -> f64 {
    incomplete_beta(denominator / (denominator + numerator * f), denominator / 2.0, numerator / 2.0)
}

/// The regularised `I_x(a, b)`, by its continued fraction (Abramowitz and Stegun's 26.5.8) and Lentz's method.
fn incomplete_beta(x: f64, a: f64, b: f64) -> f64 {
    if x > (a + 1.0) / (a + b + 2.0) {
        return 1.0 - incomplete_beta(1.0 - x, b, a);
    }
    let nonzero = |value: f64| if value.abs() < 1e-300 { 1e-300 } else { value };
    let mut fraction = 1.0;
    let (mut upper, mut lower) = (1.0, 0.0);
    for k in 1..2000 {
        let m = f64::from(k / 2);
        let term =
            if k % 2 == 0 { m * (b - m) / (a + 2.0 * m - 1.0) } else { -(a + m) * (a + b + m) / (a + 2.0 * m + 1.0) };
        let term = term * x / (a + 2.0 * m);
        lower = nonzero(1.0 + term * lower).recip();
        upper = nonzero(1.0 + term / upper);
        fraction *= upper * lower;
        if (upper * lower - 1.0).abs() < 1e-14 {
            break;
        }
    }
    let log_beta = libm::lgamma(a) + libm::lgamma(b) - libm::lgamma(a + b);
    (a * x.ln() + b * (-x).ln_1p() - log_beta).exp() / (a * fraction)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_quantile_inverts_the_tail() {
        for p in [1e-12, 1e-4, 0.025, 0.3, 0.5, 0.51, 0.975] {
            assert!((normal_tail(-normal_quantile(p)) / p - 1.0).abs() < 1e-12, "{p}");
        }
    }

    #[test]
    fn the_scaled_tail_matches_the_tail() {
        for z in (0..3000).map(|step| f64::from(step) / 100.0) {
            let plain = 2.0 * normal_tail(z) * (z * z / 2.0).exp();
            assert!((scaled_two_sided_tail(z) / plain - 1.0).abs() < 1e-8, "{z}");
        }
    }

    #[test]
    fn truncated_moments_match_a_sum_over_a_fine_grid() {
        for (low, high) in [(-300.0, 300.0), (-300.0, -6.0), (-1.0, 0.3), (0.5, 0.52), (9.0, 300.0), (-0.2, 4.0f64)] {
            let (from, to) = (f64::max(low, -14.0), high.min(14.0));
            let grid = (0..200_000).map(|k| from + (to - from) * (f64::from(k) + 0.5) / 200_000.0);
            let moment = |power: i32| grid.clone().map(|z| z.powi(power) * (-z * z / 2.0).exp()).sum::<f64>();
            let (mean, variance) = truncated_normal(low, high);
            assert!((mean - moment(1) / moment(0)).abs() < 1e-5, "{low} {high}");
            assert!((variance + mean * mean - moment(2) / moment(0)).abs() < 1e-4, "{low} {high}");
            assert!((normal_cdf(to) - normal_tail(-to)).abs() < 1e-8);
        }
    }

    #[test]
    fn the_gamma_functions_have_their_known_values() {
        assert!((digamma(1.0) + std::f64::consts::EULER_GAMMA).abs() < 1e-8);
        assert!((trigamma(1.0) - std::f64::consts::PI.powi(2) / 6.0).abs() < 1e-8);
    }

    #[test]
    fn the_f_tail_matches_its_closed_forms() {
        for f in [0.0f64, 0.01, 1.0, 4.0, 30.0, 1e4] {
            let cauchy = 1.0 - 2.0 * f.sqrt().atan() / std::f64::consts::PI;
            assert!((f_tail(f, 1.0, 1.0) / cauchy - 1.0).abs() < 1e-10, "{f}");
            assert!((f_tail(f, 2.0, 50.0) / (1.0 + f / 25.0).powi(-25) - 1.0).abs() < 1e-10, "{f}");
        }
        assert!((f_tail(4.0, 1.0, 1e6) - 2.0 * normal_tail(2.0)).abs() < 1e-6);
    }
}
