//! Results from the authors' MATLAB loop and from a conic solver.

use super::*;

#[test]
fn every_golden_entry_matches() {
    let rows: Vec<Vec<f64>> = include_str!("../fixtures/golden/counts.csv")
        .lines()
        .map(|line| line.split(',').map(|cell| cell.trim().parse().unwrap()).collect())
        .collect();
    let matrix = |rows: &[Vec<f64>]| Matrix::from_row_slice(rows.len(), rows[0].len(), &rows.concat());
    let column = |value: &Value| Matrix::from_vec(12, 1, serde_json::from_value(value.clone()).unwrap());
    let expected: serde_json::Map<String, Value> =
        serde_json::from_str(include_str!("../fixtures/golden/expected.json")).unwrap();
    assert_eq!(expected.len(), 7);

    for (name, entry) in &expected {
        let ours = fit(&matrix(&rows), entry["params"].clone());
        let laplacian: Vec<Vec<f64>> = serde_json::from_value(entry["laplacian"].clone()).unwrap();
        assert!(relative(&ours.graphs[0].laplacian(), &matrix(&laplacian)) < 2e-4, "{name}");
        assert_eq!(ours.warnings, [], "{name}");
        if name.starts_with("glen") {
            let offsets = Matrix::from_column_slice(12, 1, &ours.graphs[0].offsets);
            assert!(relative(&offsets, &column(&entry["offsets"])) < 2e-4, "{name}");
            let first = ours.latent.unwrap().columns(0, 1).into_owned();
            assert!(relative(&first, &column(&entry["latent_first_signal"])) < 2e-4, "{name}");
            // The golden settings are the defaults.
            let defaults = fit(&matrix(&rows), serde_json::json!({"method": name}));
            assert_eq!(defaults.graphs[0].adjacency, ours.graphs[0].adjacency, "{name}");
        }
    }
}
