//! The product for few edges: `U = L(p) C`, and then `sum_k (C_ki - C_kj)(U_ki - U_kj)`. Both cost `edges x N`,
//! and run on strips of `C` narrow enough to stay in cache.

use rayon::prelude::*;

use super::real::Real;
use crate::solver::kernels::{Matrix, column};

const STRIP: usize = 32;

/// One node's entries in a strip, on cache lines of their own.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct StripRow<T>([T; STRIP]);

pub struct Strips<T> {
    nodes: usize,
    /// `C` over `unit`, strip after strip.
    strips: Vec<StripRow<T>>,
    /// A power of two near the largest variance, so that any data fit the range of `f32`.
    unit: f64,
    /// `U`, likewise.
    moved: Vec<StripRow<T>>,
    shares: Vec<Share<T>>,
}

/// One task's strip of `Uᵀ`, and its part of the result.
struct Share<T> {
    turned: Vec<StripRow<T>>,
    out: Vec<f64>,
}

fn strips_together(nodes: usize) -> usize {
    nodes.div_ceil(8 * STRIP).max(2)
}

/// The greatest power of two that is not above `value`. Scaling by it rounds nothing.
fn power_of_two(value: f64) -> f64 {
    f64::from_bits(value.max(f64::MIN_POSITIVE).to_bits() >> 52 << 52)
}

impl<T: Real> Strips<T> {
    pub fn new(covariance: &Matrix, edges: usize) -> Self {
        let n = covariance.nrows();
        let count = n.div_ceil(STRIP);
        let unit = power_of_two(covariance.diagonal().max());
        let scale = unit.recip();
        let row = |index: usize| {
            let mut row = StripRow::default();
            let entries = &column(covariance, index % n)[index / n * STRIP..];
            row.0.iter_mut().zip(entries).for_each(|(narrow, entry)| *narrow = T::narrow(entry * scale));
            row
        };
        let share = || Share { turned: vec![StripRow::default(); n], out: vec![0.0; edges] };
        Self {
            nodes: n,
            strips: (0..count * n).into_par_iter().with_min_len(1000).map(row).collect(),
            unit,
            moved: vec![StripRow::default(); count * n],
            shares: std::iter::repeat_with(share).take(count.div_ceil(strips_together(n))).collect(),
        }
    }

    pub fn multiply(&mut self, edges: &[[u32; 2]], p: &[f64], out: &mut [f64]) {
        let n = self.nodes;
        let together = strips_together(n);
        let size = power_of_two(p.iter().fold(0.0, |largest, p| p.abs().max(largest)));
        let p: &[f64] = &p.iter().map(|p| p / size).collect::<Vec<_>>();
        let strips = self.strips.par_chunks(n).zip(self.moved.par_chunks_mut(n)).with_min_len(together);
        strips.for_each(|(strip, moved)| pulp::Arch::new().dispatch(Flows { strip, moved, edges, p }));

        let tasks = self.shares.par_iter_mut().zip(self.strips.par_chunks(together * n)).enumerate();
        tasks.for_each(|(task, (share, strips))| {
            share.out.fill(0.0);
            for (k, strip) in strips.chunks(n).enumerate() {
                turn(&self.moved, (task * together + k) * STRIP, &mut share.turned);
                pulp::Arch::new().dispatch(Gaps { strip, turned: &share.turned, edges, out: &mut share.out });
            }
        });
        out.fill(0.0);
        let scale = size * self.unit * self.unit;
        for share in &self.shares {
            out.iter_mut().zip(&share.out).for_each(|(out, part)| *out += part * scale);
        }
    }
}

/// The strip of the transpose that starts at `start`. Past the last node it keeps stale entries, which meet zeros of `C`.
fn turn<T: Real>(strips: &[StripRow<T>], start: usize, turned: &mut [StripRow<T>]) {
    let n = turned.len();
    for (strip, turned) in strips.chunks(n).zip(turned.chunks_mut(STRIP)) {
        let square = &strip[start..n.min(start + STRIP)];
        for (i, row) in turned.iter_mut().enumerate().take(STRIP) {
            match square.first_chunk::<STRIP>() {
                // A length that is known lets the loop be unrolled.
                Some(whole) => row.0 = std::array::from_fn(|k| whole[k].0[i]),
                None => row.0.iter_mut().zip(square).for_each(|(entry, source)| *entry = source.0[i]),
            }
        }
    }
}

/// One strip of `U = L(p) C`.
struct Flows<'a, T> {
    strip: &'a [StripRow<T>],
    moved: &'a mut [StripRow<T>],
    edges: &'a [[u32; 2]],
    p: &'a [f64],
}

impl<T: Real> pulp::WithSimd for Flows<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let Self { strip, moved, edges, p } = self;
        let mut p = p.iter();
        moved.fill(StripRow::default());
        for run in edges.chunk_by(|a, b| a[0] == b[0]) {
            let i = run[0][0] as usize;
            let own = strip[i];
            let mut gathered = moved[i];
            for (&[_, j], &p) in run.iter().zip(&mut p) {
                let outward = T::splat(simd, p);
                let inward = T::splat(simd, -p);
                let c_i = T::vectors::<S>(&own.0);
                let c_j = T::vectors::<S>(&strip[j as usize].0);
                let u_i = T::vectors_mut::<S>(&mut gathered.0);
                let u_j = T::vectors_mut::<S>(&mut moved[j as usize].0);
                for k in 0..c_i.len() {
                    let gap = T::sub(simd, c_i[k], c_j[k]);
                    u_i[k] = T::mul_add(simd, outward, gap, u_i[k]);
                    u_j[k] = T::mul_add(simd, inward, gap, u_j[k]);
                }
            }
            moved[i] = gathered;
        }
    }
}

/// Adds one strip's part of `sum_k (C_ki - C_kj)(U_ki - U_kj)` to each edge.
struct Gaps<'a, T> {
    strip: &'a [StripRow<T>],
    turned: &'a [StripRow<T>],
    edges: &'a [[u32; 2]],
    out: &'a mut [f64],
}

impl<T: Real> pulp::WithSimd for Gaps<'_, T> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        let Self { strip, turned, edges, out } = self;
        let mut out = out.iter_mut();
        for run in edges.chunk_by(|a, b| a[0] == b[0]) {
            let own = strip[run[0][0] as usize];
            let own_turned = turned[run[0][0] as usize];
            for (&[_, j], out) in run.iter().zip(&mut out) {
                let c_i = T::vectors::<S>(&own.0);
                let c_j = T::vectors::<S>(&strip[j as usize].0);
                let u_i = T::vectors::<S>(&own_turned.0);
                let u_j = T::vectors::<S>(&turned[j as usize].0);
                let mut total = T::splat(simd, 0.0);
                for k in 0..c_i.len() {
                    total = T::mul_add(simd, T::sub(simd, c_i[k], c_j[k]), T::sub(simd, u_i[k], u_j[k]), total);
                }
                *out += T::total(simd, total);
            }
        }
    }
}
