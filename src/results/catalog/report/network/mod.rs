//! The measures of the whole graph, and whether the groups differ at all.

mod estimates;

use std::io::Write;

use serde_json::json;
use utoipa::ToSchema;

use self::estimates::{Estimate, Measured};
use crate::formats::write::records::{self, Records};
use crate::formats::write::{Attribute, Format, Values};
use crate::results::catalog::shapes::TrialName;
use crate::results::declaration::{Declaration, schemas};
use crate::results::error::Error;
use crate::results::graph::whole::MEASURES;
use crate::results::options::WHICH_GRAPH;
use crate::results::stored::{self, Dense, Matrices, Stored, posterior};
use crate::results::view::View;
use crate::solver::kernels::interval::Interval;
use crate::solver::result::Details;

/// For each group, its own strength and the standard error of that. NaN for one that was fitted alone.
const OWN_STRENGTHS: &str = "own_strengths";
/// One number, which is also its name in the result.
const PROBABILITY: &str = "probability_of_difference";
/// From this probability on, the groups are said to differ.
const CONVINCING: f64 = 0.9;

pub static NETWORK: Declaration = Declaration {
    name: "network",
    title: "Network measures",
    description: "The whole graph's density, strength, modularity, clustering and path length\n\n\
        For `glen-signed`, each with a 95% interval. With groups it also has their differences, and the probability \
        that they differ at all. A table has those as further rows: a difference names the group that is subtracted in \
        `versus`, and the probability has the `measure` `probability_of_difference`.",
    formats: records::FORMATS,
    options: &[WHICH_GRAPH, &["fdr", "communities", "escape"]],
    schemas: schemas::<Network>,
    is_only_signed: true,
    way_out: |provenance| format!("Method `{}` gives none. Run the job with `glen-signed`.", provenance.method()),
    also_stores: &[
        posterior::DRAW_COUNTS,
        posterior::DRAWS,
        Stored {
            name: OWN_STRENGTHS,
            part: stored::GRAPHS,
            take: |fit| {
                fit.differences.as_ref()?;
                posterior::of_signed(fit, own_strength).map(Matrices::Dense)
            },
        },
        Stored {
            name: PROBABILITY,
            part: stored::GRAPHS,
            take: |fit| {
                Some(Matrices::Dense(vec![[fit.differences.as_ref()?.details.as_ref()?.probability][..].into()]))
            },
        },
    ],
    also_reads: |_| vec![posterior::DRAWS_PART],
    archived: &[Format::Csv],
    memory,
    writer: write,
    ..Declaration::DEFAULT
};

/// The measures of each graph.
#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct Network {
    network: Vec<NetworkMeasure>,
    /// Present for a job with groups, unless `group` picked one. For each two groups that were compared, the later
    /// one's measures less the earlier one's.
    #[schema(nullable = false)]
    differences: Option<Vec<NetworkMeasure>>,
    /// Present with `differences`. The probability that any pair, or the strength, is not the same in all groups. Null
    /// if no two were compared, or a release before 0.3.0 ran the job.
    probability_of_difference: Option<f64>,
    /// Whether that is 0.9 or more.
    groups_differ: Option<bool>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct NetworkMeasure {
    /// Present for a `per_trial` job, unless `trial` picked one.
    #[schema(nullable = false)]
    trial: Option<TrialName>,
    /// Present for a job with groups, unless `group` picked one.
    #[schema(nullable = false)]
    group: Option<String>,
    /// In a difference, the group that is subtracted.
    #[schema(nullable = false)]
    versus: Option<String>,
    /// `density`, `strength`, `modularity`, `clustering` or `path_length`.
    measure: String,
    /// Null where the graph has no such thing, as one with no edges has no modularity.
    #[schema(required)]
    value: Option<f64>,
    /// The ends of its 95% interval. Null if a release before 0.3.0 ran the job.
    #[schema(required)]
    low: Option<f64>,
    #[schema(required)]
    high: Option<f64>,
}

fn own_strength(details: &mut Details) -> Dense {
    details.own_strength.map_or([f64::NAN; 2], |strength| [strength.estimate, strength.se])[..].into()
}

/// Each thread measures one draw at a time, and each two groups have their differences.
fn memory(view: &View) -> u64 {
    let largest = view.layers.clone().flat_map(|layer| view.fit.draws(layer)).map(|draw| draw.ends.len()).max();
    let of_draw = View::record_memory(largest.unwrap_or(0), 10) + view.node_memory(1);
    let rows = MEASURES.len() * view.layers.len() * if view.fit.groups.is_some() { view.layers.len() } else { 1 };
    view.graph_memory() + rayon::current_num_threads() as u64 * of_draw + View::record_memory(rows, 6)
}

fn write(view: &View, out: &mut dyn Write) -> Result<(), Error> {
    let measured: Vec<Measured> = view.layers.clone().map(|layer| Measured::new(view, layer)).collect();
    view.source.allowance.go_on()?;
    let of_graph = |layer: usize| measure_columns(MEASURES, measured[layer - view.layers.start].estimates());
    let mut of_graphs = view.records_of_each_graph(of_graph);
    let Some(groups) = view.fit.groups.as_deref().filter(|_| view.options.group.is_none()) else {
        return view.write_records(&Records::new("network", of_graphs), out);
    };
    let compared = || (0..groups.len()).filter(|&group| measured[group].is_compared());
    let of_two = |(later, earlier): (usize, usize)| {
        let names = [later, earlier].map(|group| Some(groups[group].as_str()));
        let columns = measure_columns(MEASURES, measured[later].less(&measured[earlier]));
        [group_columns(names, MEASURES.len()), columns].concat()
    };
    let twos = compared()
        .flat_map(|earlier| compared().filter(move |&later| later > earlier).map(move |later| (later, earlier)));
    let differences = Attribute::stack(twos.map(of_two));
    let probability = view.fit.dense(PROBABILITY).first().map(|stored| stored.values[0]);
    if view.format == Format::Json {
        let records = Records {
            further: vec![Records::new("differences", differences)],
            fields: vec![
                (PROBABILITY, json!(probability)),
                ("groups_differ", json!(probability.map(|p| p >= CONVINCING))),
            ],
            ..Records::new("network", of_graphs)
        };
        return view.write_records(&records, out);
    }
    of_graphs.insert(1, Attribute::new("versus", Values::Text(vec![None; MEASURES.len() * groups.len()])));
    let estimate = Estimate { value: probability.unwrap_or(f64::NAN), interval: Interval::point(f64::NAN) };
    let last = [group_columns([None; 2], 1), measure_columns([PROBABILITY], [estimate])].concat();
    view.write_records(&Records::new("network", Attribute::stack([of_graphs, differences, last])), out)
}

fn group_columns(names: [Option<&str>; 2], rows: usize) -> Vec<Attribute<'_>> {
    let column = |(heading, name)| Attribute::new(heading, Values::Text(vec![name; rows]));
    ["group", "versus"].into_iter().zip(names).map(column).collect()
}

fn measure_columns<const N: usize>(names: [&'static str; N], estimates: [Estimate; N]) -> Vec<Attribute<'static>> {
    vec![
        Attribute::text("measure", names),
        Attribute::numbers("value", estimates.map(|estimate| estimate.value)),
        Attribute::numbers("low", estimates.map(|estimate| estimate.interval.low)),
        Attribute::numbers("high", estimates.map(|estimate| estimate.interval.high)),
    ]
}
