//! The files in `tests/fixtures/field`, against the right results in its `expected.json`.

use super::*;

/// The first way in which a result is not as a case says.
fn fault(case: &Value, result: &Result<Reading>, all: &Value) -> Option<String> {
    let lacking = |key: &str, texts: &[&str]| {
        let is_in = |word: &str, text: &str| {
            text.contains(word) || (word == word.to_lowercase() && text.to_lowercase().contains(word))
        };
        let mut words = case[key].as_array().into_iter().flatten().map(|word| word.as_str().unwrap());
        words.find(|word| !texts.iter().any(|text| is_in(word, text))).map(|word| format!("no `{word}` in {texts:?}"))
    };
    if let Some(choices) = case["either"].as_array() {
        let faults: Option<Vec<_>> = choices.iter().map(|choice| fault(choice, result, all)).collect();
        if faults.is_some() || result.is_err() {
            return faults.map(|faults| faults.join(", or "));
        }
    }
    let reading = match result {
        Err(error) if case.get("refused").is_some() => return lacking("refused", &[&error.detail]),
        Err(error) => return Some(error.detail.clone()),
        Ok(_) if case.get("refused").is_some() => return Some("it was not refused".to_owned()),
        Ok(reading) => reading,
    };
    let looked_up = |key: &str, among: &str| {
        case.get(key).map(|given| given.as_str().map_or(given, |name| &all[among][name]).clone())
    };
    if looked_up("nodes", "names").is_some_and(|nodes| nodes != json!(reading.table.labels().nodes)) {
        return Some(format!("the nodes are {:?}", reading.table.labels().nodes));
    }
    if let Some(rows) = looked_up("values", "tables") {
        let mut rows: Vec<Vec<Option<f64>>> = serde_json::from_value(rows).unwrap();
        for place in serde_json::from_value::<Vec<Vec<usize>>>(case["missing"].clone()).unwrap_or_default() {
            match place[..] {
                [node, signal] => rows[node][signal] = None,
                _ => rows[place[0]].fill(None),
            }
        }
        let found = if case["transposed"] == true { values(reading).transpose() } else { values(reading).clone() };
        let found: Vec<Vec<_>> =
            found.row_iter().map(|row| row.iter().map(|&x| (!x.is_nan()).then_some(x)).collect()).collect();
        if found != rows {
            return Some(format!("the values are {found:?}"));
        }
    }
    let of_values = reading.table.warnings();
    lacking(
        "warns",
        &reading.warnings.iter().chain(&of_values).map(|warning| warning.message.as_str()).collect::<Vec<_>>(),
    )
}

#[test]
fn each_file_gives_the_right_result() {
    let all: Value = serde_json::from_slice(&fixture("field/expected.json")).unwrap();
    let cases = all["cases"].as_array().unwrap();
    let faults = cases.iter().filter_map(|case| {
        let mut options = case.get("options").cloned().unwrap_or(json!({}));
        // In a query, a list is JSON text.
        if let Some(list) = options["missing_values"].as_str() {
            options["missing_values"] = serde_json::from_str(list).unwrap();
        }
        let file = case["file"].as_str().unwrap();
        fault(case, &read_with(fixture(&format!("field/{file}")), options), &all)
            .map(|fault| format!("{file}: {fault}"))
    });
    let faults: Vec<_> = faults.collect();
    assert!(cases.len() == 44 && faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn what_is_set_aside_is_kept_as_columns() {
    let names = |columns: &[Column]| columns.iter().map(|column| column.name.as_str()).collect::<Vec<_>>().join(" ");
    let cases = [
        ("site-species.csv", "Depth | "),
        ("qiime2-level-6.csv", "body-site treatment days-since-start | domain phylum class order family genus"),
        ("metaphlan-merged.tsv", " | NCBI_tax_id kingdom phylum class order family genus species"),
        ("htseq-counts.tsv", "__no_feature __ambiguous __too_low_aQual __not_aligned __alignment_not_unique | "),
        ("featurecounts.txt", " | Chr Start End Strand Length"),
        ("expression-1.3.gct", "tissue dose | symbol length"),
        ("data-frame.rds", "habitat | "),
    ];
    check_each(&cases, |file, _| {
        let reading = read_with(fixture(&format!("field/{file}")), json!({"nodes": "auto"})).unwrap();
        format!("{} | {}", names(&reading.sample_columns), names(&reading.node_columns))
    });
}
