//! The works that a methods paragraph can cite.

/// A work, as it is cited in the text and as it is listed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reference {
    pub entry: &'static str,
    pub citation: &'static str,
}

pub const AITCHISON: Reference = Reference {
    citation: "Aitchison 1982",
    entry: "Aitchison J (1982). The statistical analysis of compositional data. Journal of the Royal Statistical \
            Society, Series B 44(2), 139–177.",
};
pub const BARTLETT: Reference = Reference {
    citation: "Bartlett 1946",
    entry: "Bartlett MS (1946). On the theoretical specification and sampling properties of autocorrelated time-series. \
            Supplement to the Journal of the Royal Statistical Society 8(1), 27–41.",
};
pub const BENJAMINI: Reference = Reference {
    citation: "Benjamini and Hochberg 1995",
    entry: "Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and powerful approach to \
            multiple testing. Journal of the Royal Statistical Society, Series B 57(1), 289–300.",
};
pub const BLONDEL: Reference = Reference {
    citation: "Blondel et al. 2008",
    entry: "Blondel VD, Guillaume J-L, Lambiotte R, Lefebvre E (2008). Fast unfolding of communities in large networks. \
            Journal of Statistical Mechanics: Theory and Experiment 2008(10), P10008.",
};
pub const DEMPSTER: Reference = Reference {
    citation: "Dempster et al. 1977",
    entry: "Dempster AP, Laird NM, Rubin DB (1977). Maximum likelihood from incomplete data via the EM algorithm. Journal \
            of the Royal Statistical Society, Series B 39(1), 1–38.",
};
pub const DONG: Reference = Reference {
    citation: "Dong et al. 2016",
    entry: "Dong X, Thanou D, Frossard P, Vandergheynst P (2016). Learning Laplacian matrix in smooth graph signal \
            representations. IEEE Transactions on Signal Processing 64(23), 6160–6173.",
};
pub const EGILMEZ: Reference = Reference {
    citation: "Egilmez et al. 2017",
    entry: "Egilmez HE, Pavez E, Ortega A (2017). Graph learning from data under Laplacian and structural constraints. \
            IEEE Journal of Selected Topics in Signal Processing 11(6), 825–841.",
};
pub const KALOFOLIAS: Reference = Reference {
    citation: "Kalofolias 2016",
    entry: "Kalofolias V (2016). How to learn a graph from smooth signals. Proceedings of the 19th International \
            Conference on Artificial Intelligence and Statistics, 920–929.",
};
pub const LAKE: Reference = Reference {
    citation: "Lake and Tenenbaum 2010",
    entry: "Lake BM, Tenenbaum JB (2010). Discovering structure by learning sparse graphs. Proceedings of the 32nd \
            Annual Meeting of the Cognitive Science Society, 778–784.",
};
pub const LIU: Reference = Reference {
    citation: "Liu et al. 2009",
    entry: "Liu H, Lafferty J, Wasserman L (2009). The nonparanormal: semiparametric estimation of high dimensional \
            undirected graphs. Journal of Machine Learning Research 10, 2295–2328.",
};
pub const MCCULLAGH: Reference = Reference {
    citation: "McCullagh 1980",
    entry: "McCullagh P (1980). Regression models for ordinal data. Journal of the Royal Statistical Society, Series B \
            42(2), 109–142.",
};
pub const MINKA: Reference = Reference {
    citation: "Minka 2001",
    entry: "Minka TP (2001). Expectation propagation for approximate Bayesian inference. Proceedings of the Conference \
            on Uncertainty in Artificial Intelligence (UAI 2001). arXiv:1301.2294.",
};
pub const NEWTON: Reference = Reference {
    citation: "Newton et al. 2004",
    entry: "Newton MA, Noueiry A, Sarkar D, Ahlquist P (2004). Detecting differential gene expression with a \
            semiparametric hierarchical mixture method. Biostatistics 5(2), 155–176.",
};
pub const SHI: Reference = Reference {
    citation: "Shi and Mishne 2025",
    entry: "Shi C, Mishne G (2025). Graph Laplacian learning with exponential family noise. IEEE Transactions on Signal \
            and Information Processing over Networks. doi:10.1109/TSIPN.2025.3572698.",
};
