use super::*;

/// `(x, size)`.
type Cell = (f64, f64);

/// Each family with cells that span its range.
fn cases() -> Vec<(Family, Box<dyn FamilyKernels>, Vec<Cell>)> {
    let counts = vec![(0.0, 0.0), (1.0, -1.0), (7.0, 0.5), (300.0, 2.0)];
    [
        (Family::Poisson, f64::NAN, counts.clone()),
        (Family::NegativeBinomial, 3.0, counts),
        (Family::Bernoulli, f64::NAN, vec![(0.0, 1.0), (1.0, 1.0)]),
        (Family::Binomial, f64::NAN, vec![(0.0, 10.0), (3.0, 10.0), (50.0, 50.0)]),
        (Family::Gaussian, 0.3, vec![(-2.5, 0.0), (0.7, 0.0)]),
    ]
    .into_iter()
    .map(|(family, parameter, cells)| (family, kernels(family, parameter), cells))
    .collect()
}

fn terms(noise: &dyn FamilyKernels, (x, size): (f64, f64), eta: f64, variance: f64) -> [f64; 3] {
    let mut out = Derivatives::ZERO;
    noise.derivatives(Cells { x: &[x], size: &[size] }, &[eta], variance, &mut out);
    [out.log_likelihood[0], out.score[0], out.curvature[0]]
}

fn mean(noise: &dyn FamilyKernels, size: f64, eta: f64, variance: f64) -> f64 {
    let mut out = [0.0];
    noise.predict(&[size], &[eta], variance, &mut out);
    out[0]
}

/// The expectation of `f` over `N(centre, variance)`, by the trapezoid rule.
fn integrate(centre: f64, variance: f64, f: impl Fn(f64) -> f64) -> f64 {
    let density = |t: f64| (-t * t / 2.0).exp() / std::f64::consts::TAU.sqrt();
    (-1000..=1000).map(|k| f64::from(k) / 100.0).map(|t| f(centre + t * variance.sqrt()) * density(t) / 100.0).sum()
}

#[track_caller]
fn assert_near(ours: f64, plain: f64, tolerance: f64, family: Family) {
    assert!((ours - plain).abs() <= tolerance * (1.0 + plain.abs()), "{family}: {ours} against {plain}");
}

#[test]
fn derivatives_match_finite_differences() {
    for (family, noise, cells) in cases() {
        for cell in cells {
            for (eta, variance) in [-9.0, -1.0, 0.0, 0.3, 4.0].into_iter().flat_map(|eta| [(eta, 0.0), (eta, 0.5)]) {
                let [low, at, high] = [-1e-5, 0.0, 1e-5].map(|h| terms(&*noise, cell, eta + h, variance));
                assert_near(at[1], (high[0] - low[0]) / 2e-5, 1e-6, family);
                assert_near(at[2], (low[1] - high[1]) / 2e-5, 1e-6, family);
            }
        }
    }
}

#[test]
fn expectations_match_plain_integration() {
    for (family, noise, cells) in cases() {
        for cell in cells {
            for (k, ours) in terms(&*noise, cell, 0.4, 0.5).into_iter().enumerate() {
                assert_near(ours, integrate(0.4, 0.5, |eta| terms(&*noise, cell, eta, 0.0)[k]), 1e-4, family);
            }
            let plain = integrate(0.4, 2.0, |eta| mean(&*noise, cell.1, eta, 0.0));
            assert_near(mean(&*noise, cell.1, 0.4, 2.0), plain, 1e-6, family);
        }
    }
}

#[test]
fn probabilities_sum_to_one_and_average_to_the_mean() {
    for (family, noise, cells) in cases() {
        let size = cells[1].1;
        let (outcomes, width): (Vec<f64>, f64) = match family {
            Family::Gaussian | Family::Ordinal => ((-999..999).map(|k| f64::from(k) / 100.0).collect(), 0.01),
            Family::Bernoulli | Family::Binomial => ((0..=size as u32).map(f64::from).collect(), 1.0),
            _ => ((0..200).map(f64::from).collect(), 1.0),
        };
        let p = |x: f64| (terms(&*noise, (x, size), 0.8, 0.0)[0] + noise.log_constant(x, size)).exp() * width;
        assert_near(outcomes.iter().map(|&x| p(x)).sum(), 1.0, 1e-10, family);
        assert_near(outcomes.iter().map(|&x| x * p(x)).sum(), mean(&*noise, size, 0.8, 0.0), 1e-10, family);
    }
}

#[test]
fn tilted_moments_match_plain_integration_from_a_far_start() {
    for (family, noise, cells) in cases() {
        for ((x, size), (fine, tolerance)) in
            cells.into_iter().flat_map(|cell| [(cell, (false, 5e-3)), (cell, (true, 1e-5))])
        {
            let likelihood = |eta| (terms(&*noise, (x, size), eta, 0.0)[0] + noise.log_constant(x, size)).exp();
            let moment = |f: &dyn Fn(f64) -> f64| integrate(0.5, 0.8, |eta| likelihood(eta) * f(eta));
            let mass = moment(&|_| 1.0);
            let centre = moment(&|eta| eta) / mass;

            let (mut out, cavity) = (Moments::ZERO, Cavity { mean: &[0.5], precision: 1.25 });
            noise.tilt(Cells { x: &[x], size: &[size] }, cavity, &mut [-20.0], fine, &mut out);
            assert_near(out.log_mass[0] + noise.log_constant(x, size), mass.ln(), tolerance, family);
            assert_near(out.mean[0], centre, tolerance, family);
            assert_near(out.variance[0], moment(&|eta| (eta - centre).powi(2)) / mass, tolerance, family);
            if fine {
                assert_near(out.denoised[0], moment(&|eta| mean(&*noise, size, eta, 0.0)) / mass, tolerance, family);
            }
        }
    }
}

#[test]
fn a_missing_cell_adds_nothing_and_keeps_its_cavity() {
    for (family, noise, cells) in cases() {
        let size = cells[0].1;
        assert_eq!(terms(&*noise, (f64::NAN, size), 0.3, 0.5), [0.0; 3]);
        let (mut out, cavity) = (Moments::ZERO, Cavity { mean: &[0.5], precision: 2.0 });
        noise.tilt(Cells { x: &[f64::NAN], size: &[size] }, cavity, &mut [0.0], true, &mut out);
        assert_eq!((out.mean[0], out.variance[0], out.log_mass[0]), (0.5, 0.5, 0.0));
        assert_near(out.denoised[0], mean(&*noise, size, 0.5, 0.5), 1e-14, family);
    }
}
