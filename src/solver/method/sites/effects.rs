//! The covariates' effects on each node, as coordinates in an orthonormal basis of the covariates.

use super::time::Time;
use crate::solver::data::{CovariateBasis, FitData, TermWeights};
use crate::solver::kernels::{Matrix, column};
use crate::solver::method::CoefficientEstimates;

/// The prior standard deviation of a standardised coefficient. It keeps a node that is absent from one site finite.
const COEFFICIENT_SD: f64 = 3.0;

#[derive(Clone)]
pub struct Effects<'a> {
    basis: &'a CovariateBasis,
    /// Directions x nodes.
    coordinates: Matrix,
    /// The signals that have those coordinates.
    expansion: TermWeights,
    /// The square of the unit that each node's coefficients have their prior in.
    units: Vec<f64>,
    dof: f64,
}

impl<'a> Effects<'a> {
    /// Fits the centred `signals` by least squares, and leaves their residuals.
    pub fn take_from(signals: &mut [Matrix], basis: &'a CovariateBasis, data: &FitData) -> Self {
        let squares = |i: usize| signals.iter().flat_map(|block| column(block, i)).map(|y| y * y).sum::<f64>();
        let unit = |i: usize| if data.family.quadratic() { squares(i) / data.signals as f64 } else { 1.0 };
        let units = (0..data.nodes()).map(unit).collect();
        let coordinates = basis.residualise(signals);
        Self { basis, expansion: basis.expand(&coordinates), coordinates, units, dof: data.degrees_of_freedom() }
    }

    /// False where only subjects' means come out.
    pub fn has_coefficients(&self) -> bool {
        self.basis.has_coefficients()
    }

    /// Signals x nodes.
    pub fn of_block(&self, index: usize) -> Matrix {
        self.basis.block(index, &self.expansion)
    }

    /// Moves into the effects what the sites' pseudo-data `b / d` have along the basis, shrunk by the prior.
    pub fn update(&mut self, mut shifts: Vec<&mut Matrix>, precisions: &[f64], prior_variances: &[f64]) {
        let mut moved = self.basis.project(shifts.iter().map(|block| &**block));
        for (i, &d) in precisions.iter().enumerate() {
            for (k, &spread) in self.basis.spreads.iter().enumerate() {
                let old = self.coordinates[(k, i)];
                let prior = COEFFICIENT_SD * COEFFICIENT_SD * spread * self.units[i];
                let new = (old + moved[(k, i)] / d) / (1.0 + (prior_variances[i] + 1.0 / d) / prior);
                self.coordinates[(k, i)] = new;
                moved[(k, i)] = d * (new - old);
            }
        }
        let moved = self.basis.expand(&moved);
        shifts.iter_mut().enumerate().for_each(|(index, block)| **block -= self.basis.block(index, &moved));
        self.expansion = self.basis.expand(&self.coordinates);
    }

    /// An estimate is a weighted sum of the pseudo-data. Their noise is white, and their latent part may persist in time.
    pub fn coefficients(
        &self,
        precisions: &[f64],
        prior_variances: &[f64],
        time: Option<&Time>,
    ) -> CoefficientEstimates {
        let white = self.basis.variances();
        let latent = match time {
            Some(time) => self.basis.estimators().flat_map(|weights| time.variances_of_sums(weights)).collect(),
            None => white.clone(),
        };
        let mut estimate = self.basis.coefficients(&self.coordinates).transpose();
        let mut se = Matrix::from_fn(precisions.len(), white.len(), |i, k| {
            (prior_variances[i] * latent[k] + white[k] / precisions[i]).sqrt()
        });
        for &k in &self.basis.aliased {
            estimate.column_mut(k).fill(f64::NAN);
            se.column_mut(k).fill(f64::NAN);
        }
        CoefficientEstimates { estimate, se, dof: self.dof }
    }
}
