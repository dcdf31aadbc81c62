use std::sync::atomic::{AtomicUsize, Ordering};

use super::*;

pub(super) fn positions(graph: &Value) -> Vec<[f64; 2]> {
    let position = |node: &Value| ["x", "y"].map(|axis| node["position"][axis].as_f64().unwrap());
    graph["elements"]["nodes"].as_array().unwrap().iter().map(position).collect()
}

pub(super) fn node_field(graph: &Value, field: &str) -> Value {
    graph["elements"]["nodes"].as_array().unwrap().iter().map(|node| node["data"][field].clone()).collect()
}

#[test]
fn groups_and_differences_share_one_layout() {
    let case = Case::new(&two_groups());
    let all = case.json("graph");
    for query in ["group=b", "group=TRUE&top=1", "of=differences", "color_by=phylum&size_by=betweenness"] {
        assert_eq!(positions(&case.json(&format!("graph?{query}"))), positions(&all), "{query}");
    }
    assert_eq!(all["panels"][1]["nodes"][1]["degree"], 1.0);
    let picture = case.text("graph?format=svg");
    assert_eq!(picture.matches("<line ").count(), 5);
    assert_eq!(picture.lines().filter(|line| line.starts_with("<line ") && line.contains("dasharray")).count(), 1);

    let differences = case.json("graph?of=differences&fdr=0.3");
    let labels: Vec<_> = differences["key"]["edges"].as_array().unwrap().iter().map(|kind| &kind["label"]).collect();
    assert_eq!(labels, ["More positive in TRUE", "Opposite signs"]);
    assert_eq!(differences["elements"]["edges"][0]["data"]["weight"], 1.25);
}

#[test]
fn the_key_has_what_is_drawn_and_no_filter_changes_a_colour() {
    let case = Case::new(&two_groups());
    let all = case.json("graph?group=TRUE&color_by=phylum&size_by=attribute_degree");
    assert_eq!(node_field(&all, "color_label"), json!(["<b>", "α", "α", "No value", "α"]));
    let radii: Vec<f64> = serde_json::from_value(node_field(&all, "radius")).unwrap();
    assert!(radii[0] < radii[1] && radii[1] < radii[3] && radii[2] == radii[0], "{radii:?}");

    let few = case.json("graph?group=TRUE&color_by=phylum&top=1&hide_isolated=true");
    assert_eq!(node_field(&few, "name"), json!(["n1", "n2"]));
    let colour = &node_field(&all, "color")[1];
    assert_eq!(
        few["key"]["color"]["entries"],
        json!([{"label": "α", "color": colour, "shape": "ellipse", "count": 2}])
    );

    let ramp = case.json("graph?color_by=attribute_degree");
    assert_eq!(ramp["key"]["color"]["ramp"][4], json!({"value": 5.0, "color": node_field(&ramp, "color")[4]}));
    assert_eq!(node_field(&case.json("graph?color_by=factor(attribute_degree)"), "color_label")[1], "2");
}

#[test]
fn a_column_that_cannot_serve_is_refused_with_those_that_can() {
    let case = Case::new(&two_groups());
    assert!(case.refusal("graph?color_by=Phylum").contains("`phylum`"));
    assert!(case.refusal("graph?size_by=phylum").contains("holds text"));
    assert!(case.refusal("graph?format=svg&color_by=phylum&highlight=β").contains("`α`"));
    assert!(case.refusal("graph?format=png&width_mm=1000").contains("`width_mm`"));
}

#[test]
fn every_node_of_a_random_graph_is_on_the_page_and_named() {
    for seed in 0..8 {
        let nodes = 2 + 5 * seed as usize;
        let case = Case::new(&fit_of(vec![random_graph(nodes, seed)]));
        let graph = case.json("graph");
        for position in positions(&graph) {
            for (axis, side) in [(0, "width"), (1, "height")] {
                assert!((0.0..graph["data"][side].as_f64().unwrap()).contains(&position[axis]));
            }
        }
        let picture = case.text("graph?format=svg");
        assert!((0..nodes).all(|node| picture.contains(&format!(">n{node}</text>"))), "seed {seed}");
    }
}

#[test]
fn a_figure_that_is_abandoned_at_any_step_writes_nothing() {
    let case = Case::new(&fit_of(vec![random_graph(4, 0)]));
    for request in ["graph?format=png&fdr=1&width_mm=20", "graph?format=pdf&fdr=1&size_by=betweenness"] {
        let abandoned_at = |step: usize| {
            let (asked, mut out) = (AtomicUsize::new(0), Vec::new());
            let is_abandoned = || asked.fetch_add(1, Ordering::Relaxed) >= step;
            let written = case.write(request, Allowance { bytes: u64::MAX, is_abandoned: &is_abandoned }, &mut out);
            assert_eq!(written.is_err(), out.is_empty());
            (written.is_err(), asked.into_inner())
        };
        let (_, steps) = abandoned_at(usize::MAX);
        assert!(steps > 20 && (0..steps).rev().step_by(5).all(|step| abandoned_at(step).0), "{request}");
    }
}

#[test]
fn a_figure_asks_for_memory_by_what_it_draws() {
    let case = Case::new(&fit_of(vec![random_graph(100, 0)]));
    let need = |query: &str| {
        let mut out = Vec::new();
        let mut ask = |bytes| match case.write(
            &format!("graph?fdr=1&{query}"),
            Allowance { bytes, ..Allowance::UNLIMITED },
            &mut out,
        ) {
            Err(Error::NeedsMemory(bytes)) => bytes,
            other => panic!("{other:?}"),
        };
        let before_drawing = ask(0);
        ask(before_drawing)
    };
    let least = need("format=pdf&top=10&labels=none");
    for more in ["format=pdf&labels=none", "format=pdf&top=10", "format=png&top=10&labels=none"] {
        assert!(need(more) > least + 1_000_000, "{more}");
    }
}
