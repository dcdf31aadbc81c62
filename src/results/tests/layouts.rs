//! What makes a figure fit for print: its edges' ink, its labels and list, its layouts and its size.

use super::figures::{node_field, positions};
use super::*;

/// Those of a journal's page, in the SVG's pixels.
const PAGE: [f64; 2] = [1040.0, 1420.0];

/// The number in an attribute of an SVG element.
fn attribute(element: &str, name: &str) -> f64 {
    element.split(&format!(" {name}=\"")).nth(1).unwrap().split('"').next().unwrap().parse().unwrap()
}

/// The texts between the start of one group of an SVG and that of another.
fn texts<'a>(svg: &'a str, from: &str, to: &str) -> Vec<&'a str> {
    let part =
        svg.split(&format!("<g id=\"{from}\"")).nth(1).unwrap().split(&format!("<g id=\"{to}\"")).next().unwrap();
    part.lines().filter_map(|line| line.strip_suffix("</text>")?.split('>').nth(1)).collect()
}

/// Rings of ten nodes in each of some groups, and then five isolated nodes.
fn rings(linked: usize, groups: usize, name: impl Fn(usize) -> String) -> Case {
    let pairs: Vec<_> = (0..linked).map(|node| (node, node / 10 * 10 + (node + 1) % 10, 0.3, 0.0)).collect();
    let mut fit = fit_of(vec![signed_graph(linked + 5, &pairs); groups]);
    fit.labels.nodes = (0..linked + 5).map(name).collect();
    fit.groups = (groups > 1).then(|| (1..=groups).map(|group| group.to_string()).collect());
    let nodes = || 0..linked + 5;
    fit.node_attributes = vec![
        Column::categories(
            "text",
            nodes().map(|node| Some(format!("Find it difficult to approach <others> {node}"))).collect(),
        ),
        Column::categories("side", nodes().map(|node| Some(["left", "right"][node % 2].to_owned())).collect()),
        Column::numbers(
            "east",
            nodes().map(|node| if node > linked { f64::NAN } else { (node % 7) as f64 - 100.0 }).collect(),
        ),
        Column::numbers("north", nodes().map(|node| (node / 7) as f64).collect()),
        Column::numbers("patchy", nodes().map(|node| if node == 3 { f64::NAN } else { 1e308 }).collect()),
        Column::numbers("vast", nodes().map(|node| [1.7e308, -1.7e308][node % 2]).collect()),
    ];
    Case::new(&fit)
}

fn short(node: usize) -> String {
    format!("Q{node}")
}

#[test]
fn weak_edges_fade_and_lie_under_strong_ones() {
    let pairs = (0..12).flat_map(|i| (i + 1..12).map(move |j| (i, j, if j == i + 1 { -0.3 } else { 0.02 }, 0.0)));
    let svg = Case::new(&fit_of(vec![signed_graph(12, &pairs.collect::<Vec<_>>())])).text("graph?format=svg");
    let lines = svg.lines().filter(|line| line.starts_with("<line "));
    let opacities: Vec<f64> = lines.map(|line| attribute(line, "stroke-opacity")).collect();
    let (weak, strong) = opacities.split_at(66 - 11);
    assert!(weak.iter().all(|&opacity| (0.1..0.2).contains(&opacity)), "{weak:?}");
    assert!(strong.len() == 11 && strong.iter().all(|&opacity| opacity > 0.9), "{strong:?}");
}

#[test]
fn short_labels_are_inside_their_nodes_and_the_texts_at_the_side() {
    let case = rings(20, 1, short);
    let graph = case.json("graph");
    assert_eq!(graph["data"]["labels_inside"], true);
    assert!(node_field(&graph, "radius").as_array().unwrap().iter().all(|radius| radius.as_f64().unwrap() > 14.0));
    let svg = case.text("graph?format=svg&describe_by=text&color_by=side");
    let [x, y] = positions(&graph)[7];
    let label = svg.lines().find(|line| line.ends_with(">Q7</text>")).unwrap();
    assert!(attribute(label, "x") == x && (attribute(label, "y") - y).abs() < 7.0, "{label}");

    let listed = texts(&svg, "list", "key");
    assert_eq!(listed[..4], ["left", "Q0", "Find it difficult to approach &lt;others&gt; 0", "Q2"]);
    assert_eq!(listed.len(), 2 + 2 * 25);
    let heading = svg.lines().find(|line| line.ends_with(">right</text>")).unwrap();
    assert!(attribute(heading, "x") > graph["data"]["width"].as_f64().unwrap());
    assert_eq!(rings(20, 1, |node| format!("Taxon {node}")).json("graph")["data"]["labels_inside"], false);
}

#[test]
fn groups_and_long_names_fit_a_page_with_every_name_whole() {
    let species: fn(usize) -> String = |node| format!("Faecalibacterium prausnitzii {node}");
    let lineage =
        |node| format!("k__Bacteria;p__Firmicutes;c__Clostridia;o__Clostridiales;f__Lachnospiraceae;g__{node}");
    let cases = [
        (70, 3, species),
        (10, 3, species),
        (30, 3, short),
        (40, 4, species),
        (90, 2, species),
        (110, 1, species),
        (30, 3, lineage),
    ];
    for (linked, groups, name) in cases {
        let case = rings(linked, groups, name);
        for layout in ["spring", "circle"].into_iter().take(if linked > 40 { 1 } else { 2 }) {
            let svg = case.text(&format!("graph?format=svg&layout={layout}"));
            let size = ["width", "height"].map(|side| attribute(&svg, side));
            assert!(size[0] <= PAGE[0] && size[1] <= PAGE[1], "{linked} in {groups}, {layout}: {size:?}");
            let written = texts(&svg, if groups > 1 { "edges-1" } else { "edges" }, "key").concat();
            assert!((0..linked + 5).all(|node| written.contains(&name(node))), "{linked} in {groups}, {layout}");
            assert!(!svg.contains("no room") && (groups == 1 || svg.contains(">site = 2</text>")));
        }
    }
}

#[test]
fn a_number_stands_for_the_name_that_the_list_gives_it() {
    let svg = rings(20, 1, |node| format!("Taxon {node}")).text("graph?format=svg&labels=numbers&color_by=side");
    let listed = texts(&svg, "list", "key");
    for node in 0..20 {
        let name = format!("Taxon {node}");
        let number = listed[listed.iter().position(|text| *text == name).unwrap() - 1];
        let mark = svg.lines().find(|line| line.contains(&format!("<title>{name}</title>"))).unwrap();
        let label = svg.lines().find(|line| line.ends_with(&format!(">{number}</text>"))).unwrap();
        assert_eq!(attribute(label, "x"), attribute(mark, "cx"), "{name}");
    }
}

#[test]
fn a_circle_has_each_category_on_one_arc() {
    let graph = rings(20, 1, short).json("graph?layout=circle&color_by=side");
    let [x, y] = ["x", "y"].map(|axis| graph["data"]["centre"][axis].as_f64().unwrap());
    let points: Vec<[f64; 2]> = positions(&graph)[..20].iter().map(|point| [point[0] - x, point[1] - y]).collect();
    for (node, [across, down]) in points.iter().enumerate() {
        assert!((across.hypot(*down) - points[0][0].hypot(points[0][1])).abs() < 0.2);
        assert_eq!(*across > 0.0, node % 2 == 0);
    }
}

#[test]
fn given_coordinates_keep_their_proportions_with_north_up() {
    let case = rings(20, 1, short);
    let points = positions(&case.json("graph?x_by=east&y_by=north"));
    let step = points[1][0] - points[0][0];
    for (node, point) in points.iter().enumerate().take(21) {
        let expected = [points[0][0] + step * (node % 7) as f64, points[0][1] - step * (node / 7) as f64];
        assert!(step > 50.0 && (0..2).all(|axis| (point[axis] - expected[axis]).abs() < 1.0), "node {node}");
    }
    assert!(points[21..].iter().all(|point| point[1] > points[0][1]));
    for columns in ["x_by=vast&y_by=north", "x_by=degree&y_by=offset"] {
        assert!(!case.text(&format!("graph?format=svg&{columns}")).contains("NaN"), "{columns}");
    }
    assert!(case.refusal("graph?x_by=east").contains("needs `y_by`"));
    assert!(case.refusal("graph?x_by=east&y_by=north&layout=circle").contains("Leave out"));
    assert!(case.refusal("graph?x_by=side&y_by=north").contains("holds text"));
    assert!(case.refusal("graph?x_by=east&y_by=patchy").contains("`Q3`"));
    assert!(case.refusal("graph?format=svg&describe_by=txt").contains("`text`"));
}

#[test]
fn any_mix_of_the_figures_options_draws_on_the_page() {
    let choices: [&[&str]; 5] = [
        &["", "layout=circle", "x_by=east&y_by=north"],
        &["", "labels=all", "labels=numbers", "labels=none"],
        &["", "describe_by=text", "label_by=text"],
        &["", "color_by=side", "color_by=east", "color_by=none&size_by=none"],
        &["", "top=1&hide_isolated=true", "top=0&hide_isolated=true", "node=Q1"],
    ];
    let mut rng = StdRng::seed_from_u64(0);
    for (linked, groups) in [(0, 1), (0, 3), (10, 2), (10, 5), (30, 1), (210, 1), (210, 3)] {
        let case = rings(linked, groups, short);
        for _ in 0..8 {
            let query = choices.map(|choice| choice[rng.random_range(0..choice.len())]).join("&");
            let request = format!("graph?format=svg&{query}");
            if linked > 200 && query.contains("numbers") {
                assert!(case.refusal(&request).contains("up to 200"));
                continue;
            }
            let svg = case.text(&request);
            assert!(!svg.contains("NaN") && !svg.contains("inf\""), "{linked} in {groups}: {query}");
            for mark in svg.lines().filter(|line| line.starts_with("<circle") && line.contains("<title>")) {
                let is_within = |axis, side| (0.0..attribute(&svg, side)).contains(&attribute(mark, axis));
                assert!(is_within("cx", "width") && is_within("cy", "height"), "{linked} in {groups}: {query}");
            }
        }
    }
}
