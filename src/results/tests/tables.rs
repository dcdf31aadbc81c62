use super::*;
use crate::results::stored::{EDGES, UNLIKELY_EDGES};

#[test]
fn any_fdr_gives_the_graph_that_the_posterior_has() {
    for seed in 0..12 {
        let graph = random_graph(2 + seed as usize, seed);
        let posterior = graph.posterior.clone().unwrap();
        let mut case = Case::new(&fit_of(vec![graph]));
        assert_eq!(case.matrix("probability"), posterior.probability);
        for fdr in [0.0, 0.1, 0.5, 0.8, 1.0] {
            let expected = Graph::of(posterior.adjacency(fdr));
            assert_eq!(case.matrix(&format!("adjacency?fdr={fdr}")), expected.adjacency);
            assert_eq!(case.matrix(&format!("laplacian?fdr={fdr}")), expected.laplacian());
            let weights: Vec<f64> = serde_json::from_value(case.column(&format!("edges?fdr={fdr}"), "weight")).unwrap();
            assert_eq!(2 * weights.len(), expected.adjacency.iter().filter(|&&weight| weight != 0.0).count());
            assert!(weights.is_sorted_by(|a, b| a.abs() >= b.abs()));
            case.provenance.settings.fdr = Some(fdr);
            assert_eq!(case.matrix("adjacency"), expected.adjacency);
        }
    }
}

#[test]
fn filters_go_by_absolute_weight_and_communities_by_positive_edges() {
    let case = Case::new(&two_groups());
    let weights = |query| case.column(&format!("edges?group=TRUE&{query}"), "weight");
    assert_eq!(weights("top=2"), json!([-0.75, 0.5]));
    assert_eq!(weights("min_weight=0.6"), json!([-0.75]));
    assert_eq!(weights("sign=positive"), json!([0.5, 0.25]));
    assert_eq!(weights("top=2&node=n2"), json!([-0.75]));
    assert_eq!(case.json("communities?group=TRUE")["values"], json!([0, 0, 1, 1, 2]));
    assert_eq!(case.json("heatmap?group=TRUE&max_rows=1&max_columns=1")["values"], json!([[-0.75]]));
    assert!(case.refusal("edges?min_z=2").contains("`fdr`"));
    assert!(case.refusal("edges?fdr=5").contains("0 to 1"));
    assert!(case.refusal("edges?node=n9").contains("`n9`"));
}

#[test]
fn groups_are_a_first_axis_and_one_can_be_picked() {
    let case = Case::new(&two_groups());
    for result in ["adjacency", "laplacian", "probability", "degrees", "offsets", "communities", "loadings"] {
        let all = case.json(result);
        let one = case.json(&format!("{result}?group=b"));
        assert_eq!(all["groups"], json!(["TRUE", "b"]));
        assert_eq!((&one["values"], one.get("groups")), (&all["values"][1], None));
    }
    assert_eq!(case.column("edges?top=1", "group"), json!(["TRUE", "b"]));
    assert!(case.text("loadings?format=csv").starts_with("group,node,factor_1\nTRUE,n0,0\n"));
    assert!(case.refusal("edges?group=true").contains("`TRUE`, `b`"));
    assert!(case.refusal("adjacency?format=mtx").contains("`group`"));

    assert_eq!(
        case.text("coefficients?format=csv&covariate=tree&top=1"),
        "group,node,covariate,estimate,se,q\nTRUE,n4,tree=oak,14,0.5,0.5\nb,n4,tree=oak,15,0.5,0.5\n"
    );
    assert_eq!(case.column("scatter?source=n0&target=n2", "group"), json!(["TRUE", "b", null, "b", "TRUE", "b"]));
    assert_eq!(
        case.text("scatter?source=n0&target=n2&group=TRUE&format=csv"),
        "signal,x,y,total\n0,0,20,100\n4,4,24,120\n"
    );
    assert_eq!(case.json("heatmap?of=data&group=TRUE&max_rows=1&max_columns=1")["values"], json!([[22.0]]));
}

#[test]
fn differences_have_each_groups_weight_at_any_fdr() {
    let case = Case::new(&two_groups());
    let first = json!({"source": "n1", "target": "n2", "probability": 1, "q": 0, "weights": {"TRUE": -0.75, "b": 0.5},
        "difference": 1.25, "low": 0, "high": 1.25});
    assert_eq!(case.json("differences"), json!({"differences": [first]}));
    assert_eq!(
        case.text("differences?format=csv&fdr=0.8"),
        "source,target,probability,q,weights.TRUE,weights.b,difference,low,high\nn1,n2,1,0,-0.75,0.5,1.25,0,1.25\n\
         n2,n3,0.75,0.25,0.25,0.0625,0.1875,0,0.1875\nn0,n3,0.25,0.75,0.125,0,0.125,0,0.125\n"
    );
    assert!(Case::new(&fit_of(vec![random_graph(4, 0)])).refusal("graph?of=differences").contains("`group`"));
}

#[test]
fn an_attribute_never_takes_the_place_of_a_measure() {
    let case = Case::new(&two_groups());
    assert_eq!(case.column("nodes?group=b", "degree"), json!([0.5, 1, 0.5, 0, 0]));
    assert_eq!(case.column("nodes?group=b", "attribute_degree"), json!([1, 2, null, 4, 5]));
    assert_eq!(case.column("nodes?group=b", "phylum"), json!(["<b>", "α", "α", null, "α"]));
    assert_eq!(case.json("graph")["elements"]["nodes"][0]["data"]["attribute_x"], 7.0);
}

#[test]
fn a_fit_of_a_few_of_many_nodes_lists_them_all_and_archives_the_few() {
    let mut case = Case::new(&fit_of(vec![signed_graph(3, &[(0, 2, -0.5, 0.0)])]));
    let mut names: Vec<String> = (0..3000).map(|gene| format!("g{gene}")).collect();
    let places = [5, 70, 2999];
    places.iter().enumerate().for_each(|(row, &place)| names[place] = format!("n{row}"));
    case.fit = case.fit.widen(names, &places, vec![Column::numbers("length", (0..3000).map(f64::from).collect())]);

    assert_eq!(case.column("edges", "target"), json!(["n2"]));
    assert!(case.text("adjacency?format=mtx").ends_with("\n3000 3000 1\n3000 6 -0.5\n"));
    let offsets = case.column("nodes", "offset");
    assert_eq!([&offsets[69], &offsets[70]], [&Value::Null, &json!(0.5)]);
    assert_eq!(case.column("nodes?nodes=fitted", "length"), json!(places));
    assert_eq!(case.json("latent")["values"][70], case.json("latent?nodes=fitted")["values"][1]);
    assert_eq!(case.json("graph")["elements"]["nodes"].as_array().unwrap().len(), 3000);
    assert!(case.text("graph?format=svg").contains("3 of 3000 nodes"));

    let source = Source { fit: &case.fit, provenance: &case.provenance, data: None, allowance: Allowance::UNLIMITED };
    let lines = |name: &str| {
        let mut out = Vec::new();
        files(&source, &Options::default(), &[])
            .iter()
            .find(|file| file.name == name)
            .unwrap()
            .write(&mut out)
            .unwrap();
        String::from_utf8(out).unwrap().lines().count()
    };
    assert_eq!(["nodes.csv", "adjacency.csv", "latent.csv"].map(lines), [3001, 4, 4]);
}

#[test]
fn a_large_signed_graph_is_stored_without_its_least_probable_pairs() {
    let mut graph = signed_graph(2001, &[(0, 1, 0.5, 0.0), (2, 3, 0.01, 0.9)]);
    graph.posterior.as_mut().unwrap().probability.apply(|probability| *probability = probability.max(1e-4));
    let fit = StoredFit::new(fit_of(vec![graph]));
    assert_eq!(fit.pairs(EDGES)[0].ends, [[0, 1]]);
    assert_eq!(fit.pairs(UNLIKELY_EDGES)[0].ends, [[2, 3]]);
}

#[test]
fn a_transformed_fit_says_how_to_get_denoised_values() {
    let mut case = Case::new(&fit_of(vec![random_graph(4, 0)]));
    case.provenance.settings.transform = Some(crate::solver::Transform::Rank);
    for request in ["denoised", "heatmap?of=denoised", "scatter?of=denoised&source=n0&target=n1"] {
        let Err(Error::Absent(detail)) = case.get(request) else { panic!("{request} has an answer") };
        assert!(detail.contains("`transform=rank`") && detail.contains("`family`"), "{detail}");
    }
}
