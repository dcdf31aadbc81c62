//! Signals that are smooth on a random graph, observed through a family's noise.

use nalgebra::DMatrix;
use rand::rngs::ChaCha8Rng;
use rand::{Rng, RngExt, SeedableRng};
use rand_distr::{Binomial, Gamma, Poisson, StandardNormal};

use super::GraphModel;
use crate::solver::kernels::dense::{Factor, cross_product};
use crate::solver::{Family, Invalid};

/// What to simulate. [`Simulation::new`] gives the paper's protocol.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulation {
    /// The kind of graph.
    pub graph: GraphModel,
    /// At least 2.
    pub nodes: usize,
    /// At least 1.
    pub signals: usize,
    /// Any of [`Family::ALL`]. Poisson at first.
    pub family: Family,
    /// The first half of the nodes have this offset, and the rest its negative. 2 at first.
    pub offset: f64,
    /// The binomial's number of tries. 10 at first.
    pub binomial_n: u64,
    /// The negative binomial's r. 3 at first.
    pub dispersion: f64,
    /// The Gaussian's variance. 0.25 at first.
    pub noise_variance: f64,
    /// The correlation of each latent signal with the one before, from 0 to below 1. 0 at first.
    pub autocorrelation: f64,
}

/// Simulated data, and the truth behind them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulated {
    /// The true Laplacian, whose trace is the number of nodes.
    pub laplacian: DMatrix<f64>,
    /// Nodes x signals, each signal drawn from `N(0, L†)`.
    pub latent: DMatrix<f64>,
    /// Nodes x signals.
    pub observations: DMatrix<f64>,
}

impl Simulation {
    /// Poisson counts with offsets of ±2.
    pub fn new(graph: GraphModel, nodes: usize, signals: usize) -> Self {
        let family = Family::Poisson;
        Self {
            graph,
            nodes,
            signals,
            family,
            offset: 2.0,
            binomial_n: 10,
            dispersion: 3.0,
            noise_variance: 0.25,
            autocorrelation: 0.0,
        }
    }

    /// The same seed gives the same data.
    ///
    /// # Errors
    /// If a field is out of range, or the family is no distribution.
    pub fn run(&self, seed: u64) -> Result<Simulated, Invalid> {
        if !Family::ALL.contains(&self.family) {
            let detail = format!("`family={}` is no distribution, so nothing can be drawn from it.", self.family);
            return Err(Invalid::new("invalid_parameter", detail).about("family"));
        }
        let ranges = [
            ("nodes", self.nodes as f64, 2.0, 20_000.0),
            ("signals", self.signals as f64, 1.0, (1e9 / self.nodes as f64).floor()),
            ("offset", self.offset, -20.0, 20.0),
            ("binomial_n", self.binomial_n as f64, 1.0, 1e9),
            ("dispersion", self.dispersion, 0.001, 1e9),
            ("noise_variance", self.noise_variance, 0.0, 1e9),
            ("autocorrelation", self.autocorrelation, 0.0, 0.9999),
        ];
        if let Some((name, value, low, high)) =
            ranges.iter().find(|(_, value, low, high)| !(low..=high).contains(&value))
        {
            return Err(Invalid::new(
                "invalid_parameter",
                format!("`{name}` is {value}, but must be from {low} to {high}."),
            ));
        }
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let laplacian = self.graph.laplacian(self.nodes, &mut rng);
        let latent = self.latent(&laplacian, &mut rng);
        let offset = |node: usize| if node < self.nodes / 2 { self.offset } else { -self.offset };
        let observations = latent.map_with_location(|node, _, y| self.observe(y + offset(node), &mut rng));
        Ok(Simulated { laplacian, latent, observations })
    }

    /// Draws with precision `L + 11ᵀ / N`. Centring them leaves covariance `L†`.
    fn latent(&self, laplacian: &DMatrix<f64>, rng: &mut impl Rng) -> DMatrix<f64> {
        let n = self.nodes;
        let rho = self.autocorrelation;
        let mut white = DMatrix::<f64>::from_fn(n, self.signals, |_, _| rng.sample(StandardNormal));
        for cell in n..white.len() {
            white[cell] = rho * white[cell - n] + (1.0 - rho * rho).sqrt() * white[cell];
        }
        let factor =
            Factor::new(laplacian.add_scalar(1.0 / n as f64)).expect("a connected graph's Laplacian has rank N - 1");
        let mut latent = cross_product(factor.root(), &white);
        latent.column_iter_mut().for_each(|mut signal| signal.add_scalar_mut(-signal.mean()));
        latent
    }

    fn observe(&self, eta: f64, rng: &mut impl Rng) -> f64 {
        const CHECKED: &str = "the parameters are in range";
        let count = |rate: f64, rng: &mut dyn Rng| rng.sample(Poisson::new(rate.clamp(1e-300, 1e12)).expect(CHECKED));
        let chance = 1.0 / (1.0 + (-eta).exp());
        match self.family {
            Family::Poisson => count(eta.exp(), rng),
            Family::NegativeBinomial => {
                let spread: f64 = rng.sample(Gamma::new(self.dispersion, 1.0 / self.dispersion).expect(CHECKED));
                count(eta.exp() * spread, rng)
            }
            Family::Bernoulli => f64::from(rng.random_bool(chance)),
            Family::Binomial => rng.sample(Binomial::new(self.binomial_n, chance).expect(CHECKED)) as f64,
            Family::Gaussian | Family::Ordinal => {
                eta + self.noise_variance.sqrt() * rng.sample::<f64, _>(StandardNormal)
            }
        }
    }
}
