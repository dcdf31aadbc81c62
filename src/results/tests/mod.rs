//! Results of fits that are built by hand, so that every number is known.

mod figures;
mod layouts;
mod signs;
mod tables;

use nalgebra::DMatrix;
use rand::{RngExt, SeedableRng, rngs::StdRng};
use serde_json::{Value, json};

use super::stored::GRAPHS;
use super::*;
use crate::formats::read::Data;
use crate::solver::{
    Coefficients, Column, Differences, EdgePosterior, Graph, Inputs, Labels, Method, Problem, Settings, Table,
};

const SIGNALS: usize = 6;

/// A fit with all that its results are made from.
struct Case {
    fit: StoredFit,
    provenance: Provenance,
    data: Data,
}

impl Case {
    fn new(fit: &Fit) -> Self {
        let settings = json!({"method": "glen-signed", "fdr": 0.1, "family": "poisson", "group": "site"});
        let settings = serde_json::from_value(settings).unwrap();
        let values = DMatrix::from_fn(fit.labels.nodes.len(), SIGNALS, |node, signal| (10 * node + signal) as f64);
        Self {
            data: Table::new(values, fit.labels.clone()).unwrap().into(),
            fit: StoredFit::new(fit.clone()),
            provenance: Provenance { settings, ..Provenance::default() },
        }
    }

    /// Writes `name?query` from only the parts that the result says it reads.
    fn get(&self, request: &str) -> Result<Vec<u8>, Error> {
        let mut out = Vec::new();
        self.write(request, Allowance::UNLIMITED, &mut out).map(|()| out)
    }

    fn write(&self, request: &str, allowance: Allowance, out: &mut Vec<u8>) -> Result<(), Error> {
        let (name, query) = request.split_once('?').unwrap_or((request, ""));
        let result = find(name).unwrap();
        let options: Options = serde_urlencoded::from_str(query).unwrap();
        let parts = result.reads(&options, &self.provenance);
        let mut fit = self.fit.clone();
        fit.matrices.retain(|name, _| part_of(name) == GRAPHS || parts.contains(&part_of(name)));
        let data = parts.contains(&DATA).then_some(&self.data);
        result.write(&Source { fit: &fit, provenance: &self.provenance, data, allowance }, &options, out)
    }

    fn text(&self, request: &str) -> String {
        String::from_utf8(self.get(request).unwrap()).unwrap()
    }

    fn json(&self, request: &str) -> Value {
        serde_json::from_str(&self.text(request)).unwrap()
    }

    /// One field of each record.
    fn column(&self, request: &str, field: &str) -> Value {
        let records = self.json(request)[request.split('?').next().unwrap()].take();
        records.as_array().unwrap().iter().map(|record| record[field].clone()).collect()
    }

    fn matrix(&self, request: &str) -> DMatrix<f64> {
        let rows: Vec<Vec<f64>> = serde_json::from_value(self.json(request)["values"].take()).unwrap();
        DMatrix::from_fn(rows.len(), rows[0].len(), |i, j| rows[i][j])
    }

    fn refusal(&self, request: &str) -> String {
        self.get(request).unwrap_err().to_string()
    }
}

/// Every other pair has `rest`.
fn symmetric(nodes: usize, rest: f64, pairs: impl IntoIterator<Item = (usize, usize, f64)>) -> DMatrix<f64> {
    let mut matrix = DMatrix::from_element(nodes, nodes, rest);
    for (i, j, value) in pairs {
        matrix[(i, j)] = value;
        matrix[(j, i)] = value;
    }
    matrix
}

/// From the ends, the weight and the `q` of each pair.
fn signed_graph(nodes: usize, pairs: &[(usize, usize, f64, f64)]) -> Graph {
    let posterior = EdgePosterior {
        weight: symmetric(nodes, 0.0, pairs.iter().map(|&(i, j, weight, _)| (i, j, weight))),
        probability: symmetric(nodes, 0.0, pairs.iter().map(|&(i, j, _, q)| (i, j, 1.0 - q))),
        q: symmetric(nodes, 1.0, pairs.iter().map(|&(i, j, _, q)| (i, j, q))),
    };
    let graph = Graph::of(posterior.adjacency(0.1));
    Graph { offsets: vec![0.5; nodes], posterior: Some(posterior), ..graph }
}

fn random_graph(nodes: usize, seed: u64) -> Graph {
    let mut rng = StdRng::seed_from_u64(seed);
    let pairs = (0..nodes).flat_map(|i| (i + 1..nodes).map(move |j| (i, j)));
    let pairs = pairs.map(|(i, j)| (i, j, rng.random_range(-1.0..1.0), rng.random_range(0.0..1.0)));
    signed_graph(nodes, &pairs.collect::<Vec<_>>())
}

/// A fit of nodes that are named `n0`, `n1` and so on.
fn fit_of(graphs: Vec<Graph>) -> Fit {
    let table = Table::new(DMatrix::from_fn(3, SIGNALS, |i, j| ((i + 2) * j % 5) as f64), Labels::numbered(3, SIGNALS));
    let settings = Settings { method: Some(Method::Cgl), ..Settings::default() };
    let mut fit = Problem::new(table.unwrap(), &settings, Inputs::default()).unwrap().solve(&()).unwrap();
    let nodes = graphs[0].offsets.len();
    fit.labels.nodes = (0..nodes).map(|node| format!("n{node}")).collect();
    fit.summary.nodes = nodes;
    fit.latent = Some(DMatrix::from_fn(nodes, SIGNALS, |node, signal| node as f64 - signal as f64));
    Fit { graphs, ..fit }
}

/// Five nodes in the groups `TRUE` and `b`, with a covariate, a hidden factor and attributes.
fn two_groups() -> Fit {
    let mut graphs = vec![
        signed_graph(5, &[(0, 1, 0.5, 0.0), (1, 2, -0.75, 0.0), (2, 3, 0.25, 0.05), (0, 3, 0.125, 0.25)]),
        signed_graph(5, &[(0, 1, 0.5, 0.0), (1, 2, 0.5, 0.0), (2, 3, 0.0625, 0.75)]),
    ];
    for (group, graph) in graphs.iter_mut().enumerate() {
        let estimate = DMatrix::from_fn(5, 2, |node, covariate| (group + node + 10 * covariate) as f64);
        graph.loadings = Some(estimate.columns(0, 1).into());
        let covariates = vec!["ph".to_owned(), "tree=oak".to_owned()];
        let se = DMatrix::from_element(5, 2, 0.5);
        graph.coefficients = Some(Coefficients { covariates, estimate, q: se.clone(), se });
    }
    let q = symmetric(5, 1.0, [(1, 2, 0.0), (2, 3, 0.25), (0, 3, 0.75)]);
    let phyla = [Some("<b>"), Some("α"), Some("α"), None, Some("α")].map(|phylum| phylum.map(String::from));
    Fit {
        groups: Some(vec!["TRUE".to_owned(), "b".to_owned()]),
        signal_groups: Some(vec![Some(0), Some(1), None, Some(1), Some(0), Some(1)]),
        differences: Some(Differences { probability: q.map(|q| 1.0 - q), q, details: None }),
        node_attributes: vec![
            Column::categories("phylum", phyla.to_vec()),
            Column::numbers("degree", vec![1.0, 2.0, f64::NAN, 4.0, 5.0]),
            Column::numbers("x", vec![7.0; 5]),
        ],
        ..fit_of(graphs)
    }
}

#[test]
fn every_result_comes_in_every_format_with_edges_and_without() {
    let mut empty = two_groups();
    for graph in &mut empty.graphs {
        graph.posterior = signed_graph(5, &[]).posterior;
    }
    empty.differences =
        Some(Differences { probability: symmetric(5, 0.0, []), q: symmetric(5, 1.0, []), details: None });
    for case in [Case::new(&two_groups()), Case::new(&empty)] {
        for result in available(&case.fit.contents()) {
            for format in result.formats {
                let group = if *format == Format::Mtx && result.name != "latent" { "&group=b" } else { "" };
                let request = format!("{}?format={format}&source=n0&target=n1&width_mm=30{group}", result.name);
                let bytes = case.get(&request).unwrap_or_else(|error| panic!("{request}: {error}"));
                if *format == Format::Json || *format == Format::Cytoscape {
                    serde_json::from_slice::<Value>(&bytes).unwrap();
                }
                if !format.is_binary() {
                    let text = String::from_utf8(bytes).unwrap();
                    let mut words = text.split(|character: char| !character.is_alphabetic());
                    assert!(!words.any(|word| word == "NaN" || word == "inf"), "{request}");
                    assert!(!(text.starts_with('<') && text.contains("<b>")), "{request}");
                }
            }
        }
    }
    assert_eq!(
        Case::new(&empty).text("edges?format=csv"),
        "group,source,target,weight,z,probability,q,low,high,type\n"
    );
    assert!(Case::new(&empty).text("graph?format=svg").contains("5 nodes, no edges at a false discovery rate of 0.1."));
}
