//! The settings that take one of a few names.

use serde::{Deserialize, Serialize};

/// Declares an enum whose variants have one name in JSON, in flags and in messages.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$variant_doc:meta])* $variant:ident = $text:tt,)+ } $(and { $(#[$extra_doc:meta])* $extra:ident = $extra_text:tt })?) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
        #[cfg_attr(feature = "service", derive(utoipa::ToSchema))]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_doc])* #[serde(rename = $text)] $variant,)+
            $($(#[$extra_doc])* #[serde(rename = $extra_text)] $extra,)?
        }

        impl $name {
            /// Every variant, but for [`Family::Ordinal`], which is no distribution and serves one method only.
            pub const ALL: &[Self] = &[$(Self::$variant),+];
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self { $(Self::$variant => $text,)+ $(Self::$extra => $extra_text,)? })
            }
        }
    };
}

choice! {
    /// How the graph is learned.
    Method {
        /// Expectation propagation on the marginal likelihood, with nothing to tune.
        GlenEp = "glen-ep",
        /// The paper's alternation of graph, offsets and signals.
        Glen = "glen",
        /// `glen` with a fixed variance around each latent value.
        GlenVi = "glen-vi",
        /// `glen` with signals that are also smooth in time.
        GlenTv = "glen-tv",
        /// One `cgl` step on transformed data.
        Cgl = "cgl",
        /// One `gls1` step on transformed data.
        Gls1 = "gls1",
        /// One `gls2` step on transformed data.
        Gls2 = "gls2",
        /// One `scgl` step on transformed data.
        Scgl = "scgl",
        /// Direct dependence of either sign, with a false discovery rate and nothing to tune.
        GlenSigned = "glen-signed",
    }
}

choice! {
    /// What is done to the values before they are fitted as Gaussian.
    Transform {
        /// Nothing: the values go to their family as they are.
        None = "none",
        /// `log(x + c)`, where `c` is 0 if no value is 0, 1 for counts, and otherwise half the least positive value.
        Log = "log",
        /// `log`, less each signal's mean.
        Clr = "clr",
        /// Each node to mean 0 and variance 1.
        Standardize = "standardize",
        /// Each node's ranks, as normal scores. `glen-signed` allows for ties, and for the noise of counting.
        Rank = "rank",
    }
}

choice! {
    /// The distribution of a cell, given its latent value.
    Family {
        /// Counts.
        Poisson = "poisson",
        /// Counts with variance `m + m^2 / dispersion`.
        NegativeBinomial = "negative-binomial",
        /// 0 or 1.
        Bernoulli = "bernoulli",
        /// Successes out of `binomial_n`.
        Binomial = "binomial",
        /// Real numbers with `noise_variance`.
        Gaussian = "gaussian",
    } and {
        /// Ranks, with yes/no nodes read as signs of a tendency. For `glen-signed`.
        Ordinal = "ordinal"
    }
}

choice! {
    /// The objective that turns distances between nodes into a graph.
    GraphStep {
        /// Maximum likelihood for a combinatorial Laplacian (Egilmez et al. 2017).
        Cgl = "cgl",
        /// Smoothness with a Frobenius penalty and a fixed trace (Dong et al. 2016).
        Gls1 = "gls1",
        /// Smoothness with a log barrier on degrees (Kalofolias 2016).
        Gls2 = "gls2",
        /// Maximum likelihood for a shifted Laplacian (Lake and Tenenbaum 2010).
        Scgl = "scgl",
    }
}
