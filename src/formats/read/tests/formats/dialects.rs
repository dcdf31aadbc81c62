//! Random tables, written in random dialects by the `csv` crate, must read back exactly.

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::*;

#[derive(Clone, Debug)]
struct Sample {
    nodes: Vec<String>,
    signals: Vec<String>,
    /// By row.
    values: Vec<Option<f64>>,
}

fn names(count: usize) -> impl Strategy<Value = Vec<String>> {
    // The index keeps them distinct, and the last letter keeps them from being numbers or known words.
    prop::collection::vec("[A-Za-zé=@0-9][A-Za-z0-9éß ,;|\t\"'.\n-]{0,8}", count)
        .prop_map(|names| names.iter().enumerate().map(|(i, name)| format!("{name}{i}z")).collect())
}

fn samples() -> impl Strategy<Value = Sample> {
    let count = (0..3000).prop_map(f64::from);
    let real = prop_oneof![-1e3..1e3, prop::num::f64::NORMAL, (-50..50).prop_map(|tenths| f64::from(tenths) / 10.0)];
    (2..9_usize, 3..9_usize, prop_oneof![Just(count.boxed()), Just(real.boxed())]).prop_flat_map(
        |(rows, columns, value)| {
            let values = prop::collection::vec(prop::option::weighted(0.93, value), rows * columns)
                .prop_filter("mostly missing", |values| values.iter().flatten().count() * 2 > values.len());
            (names(rows), names(columns), values).prop_map(|(nodes, signals, values)| Sample { nodes, signals, values })
        },
    )
}

#[derive(Clone, Debug)]
struct Dialect {
    delimiter: u8,
    line_end: &'static str,
    quote_all: bool,
    decimal_comma: bool,
    missing: &'static str,
    above: &'static str,
    trailing: bool,
    encoding: &'static str,
    gzip: bool,
}

prop_compose! {
    fn dialects()(
        delimiter in select(&b",;\t| "[..]),
        line_end in select(&["\n", "\r\n", "\r"][..]),
        missing in select(&["", "NA", "NaN", "#N/A", "null"][..]),
        above in select(&["", "\n\n", "Survey\n\n", "# made by a script, in 2024\n"][..]),
        encoding in select(&["utf-8", "bom", "utf-16le", "utf-16be"][..]),
        [quote_all, decimal_comma, trailing, gzip] in any::<[bool; 4]>(),
    ) -> Dialect {
        let missing = if delimiter == b' ' && missing.is_empty() { "NA" } else { missing };
        Dialect { delimiter, line_end, quote_all, decimal_comma, missing, above, trailing, encoding, gzip }
    }
}

impl Dialect {
    fn value(&self, value: Option<f64>) -> String {
        let text = value.map_or_else(|| self.missing.to_owned(), |value| format!("{value:?}"));
        text.trim_end_matches(".0").replace('.', if self.decimal_comma { "," } else { "." })
    }

    fn write(&self, rows: Vec<Vec<String>>) -> Vec<u8> {
        let mut text = self.above.replace('\n', self.line_end);
        for row in rows {
            // Among runs of spaces, a tab in a name needs quotes too.
            let quoted = self.quote_all
                || (self.delimiter == b' ' && row.iter().any(|field| field.contains('\t') || field.is_empty()));
            let style = if quoted { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary };
            let mut writer = csv::WriterBuilder::new().delimiter(self.delimiter).quote_style(style).from_writer(vec![]);
            writer.write_record(row).unwrap();
            text += String::from_utf8(writer.into_inner().unwrap()).unwrap().strip_suffix('\n').unwrap();
            text.extend(self.trailing.then_some(char::from(self.delimiter)));
            text += self.line_end;
        }
        let marked = format!("\u{feff}{text}");
        let bytes = match self.encoding {
            "utf-8" => text.into_bytes(),
            "bom" => marked.into_bytes(),
            "utf-16le" => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        };
        if self.gzip { limits::gzip(&bytes) } else { bytes }
    }
}

fn cells(reading: &Reading) -> Vec<Option<f64>> {
    values(reading).transpose().iter().map(|&x| (!x.is_nan()).then_some(x)).collect()
}

fn opened(result: Result<Reading>, bytes: &[u8]) -> std::result::Result<Reading, TestCaseError> {
    result.map_err(|error| TestCaseError::fail(format!("{error}\n{}", String::from_utf8_lossy(bytes))))
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_named_table_reads_back(sample in samples(), dialect in dialects(), corner in select(&[Some("id"), Some(""), None][..])) {
        // Under a short header, a blank last column is the same text as a trailing separator.
        prop_assume!(corner.is_some() || sample.values.chunks(sample.signals.len()).any(|row| row[row.len() - 1].is_some()));
        let header = corner.map(str::to_owned).into_iter().chain(sample.signals.clone()).collect();
        let body = sample.nodes.iter().zip(sample.values.chunks(sample.signals.len()));
        let body = body.map(|(name, row)| [name.clone()].into_iter().chain(row.iter().map(|&x| dialect.value(x))).collect());
        let bytes = dialect.write([header].into_iter().chain(body).collect());
        let reading = opened(read(&bytes), &bytes)?;
        prop_assert_eq!(&reading.table.labels().nodes, &sample.nodes);
        prop_assert_eq!(&reading.table.labels().signals, &sample.signals);
        prop_assert_eq!(cells(&reading), sample.values);
    }

    #[test]
    fn a_bare_matrix_reads_back_or_says_what_it_guessed(sample in samples(), mut dialect in dialects()) {
        // A row or a column of nothing but blanks cannot be told from padding.
        dialect.missing = "NA";
        let rows = sample.values.chunks(sample.signals.len()).map(|row| row.iter().map(|&x| dialect.value(x)).collect());
        let bytes = dialect.write(rows.collect());
        let reading = opened(read(&bytes), &bytes)?;
        prop_assert!(cells(&reading) == sample.values || codes(&reading).iter().any(|code| code.ends_with("_guessed")));
        let told = opened(read_with(&bytes, json!({"header": false, "row_names": false})), &bytes)?;
        prop_assert_eq!(cells(&told), sample.values);
    }

    #[test]
    fn a_long_table_reads_back(sample in samples(), dialect in dialects(), order in Just([0, 1, 2]).prop_shuffle()) {
        let width = sample.signals.len();
        let body = sample.values.iter().enumerate().map(|(at, &x)| {
            [sample.nodes[at / width].clone(), sample.signals[at % width].clone(), dialect.value(x)]
        });
        let rows = [["species", "plot", "count"].map(str::to_owned)].into_iter().chain(body);
        let bytes = dialect.write(rows.map(|row| order.map(|column| row[column].clone()).to_vec()).collect());
        let reading = opened(read(&bytes), &bytes)?;
        prop_assert_eq!(&reading.table.labels().nodes, &sample.nodes);
        prop_assert_eq!(cells(&reading), sample.values);
    }

    #[test]
    fn a_mistyped_value_is_never_passed_over(sample in samples(), dialect in dialects(), at in any::<prop::sample::Index>()) {
        let mut fields: Vec<_> = sample.values.iter().map(|x| dialect.value(x.or(Some(1.0)))).collect();
        *at.get_mut(&mut fields) = "12o".to_owned();
        let header = ["id".to_owned()].into_iter().chain(sample.signals.clone()).collect();
        let body = sample.nodes.iter().zip(fields.chunks(sample.signals.len()));
        let body = body.map(|(name, row)| [std::slice::from_ref(name), row].concat());
        let found = show(read(dialect.write([header].into_iter().chain(body).collect())));
        prop_assert!(found.starts_with("not_a_number: `12o`"), "{}", found);
    }
}
