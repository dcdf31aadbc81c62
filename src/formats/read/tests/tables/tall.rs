//! Tall tables, whose rows may be people or genes.

use super::*;

/// The axis of the nodes under `auto`, and the warnings, for 300 rows.
fn outcome(headings: &str, name: fn(usize) -> String, value: fn(usize, usize) -> usize) -> String {
    let row = |i: usize| {
        let values: Vec<_> = (0..headings.split(',').count() - 1).map(|j| value(i, j).to_string()).collect();
        format!("{},{}\n", name(i), values.join(","))
    };
    let text = format!("{headings}\n{}", (0..300).map(row).collect::<String>());
    let reading = read_with(text, json!({"nodes": "auto"})).unwrap();
    format!("{:?} {}", reading.read_as.nodes.unwrap(), codes(&reading).join(" ")).trim().to_owned()
}

fn rating(i: usize, j: usize) -> usize {
    (i * i + 3 * j + i * j) % 5 + 1
}

fn reads(i: usize, j: usize) -> usize {
    rating(i, j) << (i * 7 % 13)
}

#[test]
fn rows_that_have_only_numbers_are_samples_unless_they_look_like_genes() {
    let number = |i: usize| (61_617 + 3 * i).to_string();
    let word = |i| format!("R_{i}x");
    assert_eq!(outcome(",A1,A2,C1,C2", number, rating), "Columns nodes_in_columns");
    assert_eq!(outcome(",A1,A2,C1,C2", number, reads), "Rows maybe_transposed");
    assert_eq!(outcome(",S1,S2,S3,S4", number, rating), "Rows maybe_transposed");
    assert_eq!(outcome(",V1,V2,V3,V4", number, rating), "Rows maybe_transposed");
    assert_eq!(outcome(",A1,A2,C1,C2", word, rating), "Rows maybe_transposed");
    assert_eq!(outcome(",A1,A2,C1,C2", word, reads), "Rows");
    assert_eq!(outcome("gene_id,A1,A2,C1,C2", number, rating), "Rows");
    assert_eq!(outcome(",ctrl1,ctrl2,treated1,treated2", number, reads), "Rows");
}

#[test]
fn negative_codes_among_ratings_are_noticed() {
    let codes_in = |scale: &[i32], odd: &[i32]| {
        let row: Vec<_> = scale.repeat(20).into_iter().chain(odd.iter().copied()).collect();
        let reading = read(json!([row, row]).to_string()).unwrap();
        let warning = reading.warnings.iter().find(|warning| warning.code == "maybe_missing_code");
        warning
            .iter()
            .flat_map(|warning| &warning.suggestions)
            .map(|way| way.value.clone())
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(codes_in(&[1, 2, 3, 4, 5], &[-9, -8, 99]), "-9 -8 99");
    assert_eq!(codes_in(&[1, 2, 3, 4, 5], &[-1]), "-1");
    assert_eq!(codes_in(&[0, 1], &[-9]), "-9");
    assert_eq!(codes_in(&[-2, -1, 0, 1, 2], &[-99]), "-99");
    assert_eq!(codes_in(&[-2, -1, 1, 2], &[]), "");
    assert_eq!(codes_in(&[-1, 1], &[]), "");
    assert_eq!(codes_in(&[-2, 0, 2], &[]), "");
}
