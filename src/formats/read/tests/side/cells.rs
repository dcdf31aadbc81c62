//! The cells of the columns that describe samples or nodes.

use proptest::prelude::*;

use super::attributes::show_attributes;
use super::*;
use crate::solver::ColumnValues;

/// One column `name`, as `type missing-cells warnings`.
fn summary(columns: &[Column], warnings: &[ColumnWarning], name: &str) -> String {
    let column = columns.iter().find(|column| column.name == name).unwrap();
    let kind = if matches!(column.values, ColumnValues::Numbers(_)) { "numbers" } else { "categories" };
    let missing = array::columns::texts(column).iter().filter(|text| text.is_empty()).count().to_string();
    let codes = warnings.iter().filter(|one| one.column == name).map(|one| one.warning.code.as_str());
    [kind, &missing].into_iter().chain(codes).collect::<Vec<_>>().join(" ")
}

fn of_table(text: &str, name: &str) -> String {
    let table = read_attributes_bytes(text.as_bytes(), &Limits::default()).unwrap();
    summary(&table.columns, &table.column_warnings, name)
}

fn as_csv(name: &str, cells: &[String]) -> String {
    let rows: String = cells.iter().enumerate().map(|(i, cell)| format!("s{i},\"{cell}\"\n")).collect();
    of_table(&format!("id,{name}\n{rows}"), name)
}

/// As the packages send a factor.
fn as_factor(name: &str, cells: &[String]) -> String {
    of_table(&json!({ name: cells }).to_string(), name)
}

fn in_biom(name: &str, cells: &[String]) -> String {
    let samples: Vec<_> =
        cells.iter().enumerate().map(|(i, cell)| json!({"id": format!("s{i}"), "metadata": { name: cell }})).collect();
    let biom = json!({"matrix_type": "sparse", "rows": [{"id": "a"}], "columns": samples, "data": [[0, 0, 1]]});
    let reading = read(biom.to_string()).unwrap();
    summary(&reading.sample_columns, &reading.column_warnings, name)
}

fn ignored(name: &str, cells: &[String]) -> String {
    let rows: String = cells.iter().enumerate().map(|(i, cell)| format!("s{i},\"{cell}\",{i},0\n")).collect();
    let options = json!({"nodes": "columns", "ignore_columns": [name]});
    let reading = read_with(format!("id,{name},a,b\n{rows}"), options).unwrap();
    summary(&reading.sample_columns, &reading.column_warnings, name)
}

fn cells(usual: impl IntoIterator<Item = impl ToString>, odd: &[&str]) -> Vec<String> {
    usual.into_iter().map(|cell| cell.to_string()).chain(odd.iter().map(ToString::to_string)).collect()
}

fn ph() -> impl Iterator<Item = f64> {
    (50..80).map(|tenths| f64::from(tenths) / 10.0)
}

#[test]
fn a_column_means_the_same_however_it_arrives() {
    let ratings = || (0..30).map(|i| i % 5 + 1);
    let cases = [
        ("age", cells(18..60, &["None"]), "numbers 1 missing_guessed"),
        ("age", cells(1..40, &["not collected", "NA"]), "numbers 2 missing_guessed"),
        ("age", cells(18..60, &["-9", "-9"]), "numbers 2 maybe_missing_code"),
        ("age", cells(18..60, &["999"]), "numbers 0 maybe_missing_code"),
        ("age", cells(18..98, &["99"]), "numbers 0"),
        ("ph", cells(ph(), &["-999"]), "numbers 1 maybe_missing_code"),
        ("ph", cells(ph(), &["-999", "-805.5"]), "numbers 1 maybe_missing_code"),
        ("ph", cells(ph(), &["7.o"]), "numbers 1 text_among_numbers"),
        ("ph", cells(ph(), &["6,55"]), "numbers 0 decimal_guessed"),
        ("ph", cells(ph(), &["-inf"]), "numbers 1 missing_guessed"),
        ("lead", cells(ph(), &["<5"; 40]), "numbers 40 text_among_numbers"),
        ("cover", cells(["5%", "12.5%"], &[]), "numbers 0 percentages"),
        ("mood", cells(ratings(), &["9"]), "numbers 0 maybe_missing_code"),
        ("frost", cells(-12..20, &["-9"]), "numbers 0"),
        ("longitude", cells(-120..-70, &[]), "numbers 0"),
        ("chr", cells(1..23, &["X", "Y"]), "categories 0 text_among_numbers"),
        ("subject", cells(101..160, &["117b"]), "categories 0 text_among_numbers"),
        ("drug", cells(["None", "none given", "unknown", "-"], &[]), "categories 0"),
        ("site", cells(["north"], &["Missing", "NULL", "not_collected"]), "categories 3 missing_guessed"),
        ("dose", cells(["low", "low."], &[]), "categories 0 similar_levels"),
        ("dose", cells(["low", "ｌｏｗ"], &[]), "categories 0 similar_levels"),
        ("genotype", cells(["wt", "het", "null"], &[]), "categories 0"),
        ("site", cells(["north shore", "North  shore"], &[]), "categories 0 similar_levels"),
    ];
    for (name, cells, expected) in cases {
        for (way, read) in [as_csv as fn(&str, &[String]) -> String, in_biom, ignored].into_iter().enumerate() {
            assert_eq!(read(name, &cells), expected, "way {way} of {cells:?}");
        }
    }
}

#[test]
fn a_factor_is_numbers_only_if_it_is_a_measurement() {
    let cases = [
        ("age", cells(18..87, &["None"]), "numbers 1 numbers_from_text missing_guessed"),
        ("ph", cells(ph(), &[]), "numbers 0 numbers_from_text"),
        ("year", cells(1990..2020, &[]), "categories 0"),
        ("leiden", cells(0..25, &["None"]), "categories 0"),
        ("dose", cells([0.5, 1.0, 2.0].repeat(4), &["None"]), "categories 0"),
    ];
    for (name, cells, expected) in cases {
        assert_eq!(as_factor(name, &cells), expected, "{cells:?}");
    }
}

#[test]
fn a_mark_that_could_be_either_is_told() {
    let cases = [
        ("id\tm\na\t1,204\nb\t2\n", "a,b | m=1.204,2 | decimal_guessed"),
        ("id\tm\na\t1,204\nb\t350\n", "a,b | m=1204,350 | thousands_separator"),
        ("id;m\na;1.204\nb;350\n", "a,b | m=1204,350 | thousands_separator"),
        ("id;m\na;1.204\nb;2\n", "a,b | m=1.204,2 | decimal_guessed"),
        ("id;m;ph\na;1,204;6,5\nb;2;7\n", "a,b | m=1.204,2 ph=6.5,7"),
        ("id,m\na,1.204\nb,2\n", "a,b | m=1.204,2"),
        ("id,m\na,\"1,204.5\"\nb,\"1,300\"\n", "a,b | m=1204.5,1300"),
        ("id,town\na,Zu\u{308}rich\nb,Zürich\n", "a,b | town:Zürich,Zürich"),
    ];
    check_each(&cases, |text, _| show_attributes(text));
}

fn show_days(texts: &str) -> String {
    let column = Column::categories("date", texts.split('|').map(|text| Some(text.to_owned())).collect());
    match days(&column) {
        Some(days) if days.is_ambiguous => "ambiguous".to_owned(),
        Some(days) => format!("{:?}", days.numbers),
        None => "none".to_owned(),
    }
}

#[test]
fn dates_are_days_since_the_first() {
    let cases = [
        ("2024-03-01|2024-02-28", "[2.0, 0.0]"),
        ("2024-03-01 12:00:00|2024-03-02T00:00:00Z|2024-03-02T08:00:00.000+02:00", "[0.0, 0.5, 0.75]"),
        ("01.03.2024|02.04.2024", "[0.0, 32.0]"),
        ("3/1/24|3/13/24 6:00 PM", "[0.0, 12.75]"),
        ("01/03/2024|13/03/2024", "[0.0, 12.0]"),
        ("1-Mar-24|3-Mar-24", "[0.0, 2.0]"),
        ("March 1, 2024|Mar 4, 2024", "[0.0, 3.0]"),
        ("2024-03-01|2024-03-02|2024-03-02|2024-03-03|2024-03-03|2024-13-03", "[0.0, 1.0, 1.0, 2.0, 2.0, NaN]"),
        ("01/03/2024|02/04/2024", "ambiguous"),
        ("1.2.10|1.3.10", "none"),
        ("2024-03-01|spring", "none"),
    ];
    check_each(&cases, |texts, _| show_days(texts));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), cases: 256, ..Default::default() })]

    /// A cell is lost only if it says `NA`, or with a warning.
    #[test]
    fn no_cell_goes_missing_in_silence(
        cells in prop::collection::vec("[0-9]{1,2}[.,][0-9]{1,3}|-?9{1,3}|[<>]?[1-9]|None|NA|missing|inf|x", 2..40),
    ) {
        for found in [as_csv("x", &cells), as_factor("x", &cells), in_biom("x", &cells)] {
            let words: Vec<_> = found.split(' ').collect();
            let plainly = cells.iter().filter(|cell| *cell == "NA").count();
            prop_assert!(words[1] == plainly.to_string() || words.len() > 2, "{found}");
        }
    }
}
