//! Large sparse files stay sparse, and hold what their dense reading does.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::*;

fn market(rows: usize, columns: usize, entries: &[(usize, usize, f64)]) -> String {
    let lines: String =
        entries.iter().map(|(row, column, value)| format!("{} {} {value}\n", row + 1, column + 1)).collect();
    format!("%%MatrixMarket matrix coordinate real general\n{rows} {columns} {}\n{lines}", entries.len())
}

#[test]
fn memory_follows_the_entries() {
    let limits = Limits { max_memory: 8_000_000, max_cells: 1000, ..Limits::default() };
    let reading =
        read_bytes(market(20_000, 12_000, &[(19_999, 7, 3.0)]).as_bytes(), &ReadOptions::default(), &limits).unwrap();
    assert_eq!((reading.table.shape(), reading.table.stored()), ((20_000, 12_000), &[3.0][..]));
    assert_eq!(reading.table.suggested_family(), crate::solver::Family::Poisson);
    assert_eq!(reading.table.select_nodes(&[19_999]).values()[7], 3.0);
    assert_eq!(reading.table.dense(&limits).unwrap_err().code, "too_many_cells");
}

#[test]
fn entries_in_any_order_add_up() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut entries: Vec<_> = (0..3000)
        .map(|_| (random.random_range(0..1100), random.random_range(0..1000), f64::from(random.random_range(0..9))))
        .collect();
    entries.extend_from_within(..100);
    let mut expected = nalgebra::DMatrix::zeros(1100, 1000);
    entries.iter().for_each(|&(row, column, value)| expected[(row, column)] += value);
    let text = market(1100, 1000, &entries);
    for (nodes, expected) in [("columns", expected.transpose()), ("rows", expected)] {
        let reading = read_with(&text, json!({"nodes": nodes})).unwrap();
        assert!(matches!(reading.table, Data::Sparse(_)) && !reading.table.stored().contains(&0.0));
        assert!(reading.table.dense(&Limits::default()).unwrap().values() == &expected);
    }
    assert_eq!(
        read_with(market(1100, 1000, &[(5, 5, -9.0)]), json!({"missing_values": ["-9"]})).unwrap().table.missing(),
        1
    );
    assert!(show(read(market(1100, 1000, &[(5, 6, f64::INFINITY)]))).contains("node `5`, sample `6`"));
}

#[test]
fn a_long_table_that_omits_zeros_is_sparse_and_loses_its_bookkeeping() {
    let rows: String = (0..1100).map(|i| format!("g{i},c{i},{}\n", i + 1)).collect();
    let reading = read(format!("gene,sample,count\n__no_feature,c1,70\ng0,c5,4\n{rows}")).unwrap();
    let Data::Sparse(table) = &reading.table else { panic!("the table is dense") };
    assert_eq!(
        (table.labels().nodes.len(), table.row(0), table.row(1099).1),
        (1100, (&[1, 2][..], &[4.0, 1.0][..]), &[1100.0][..])
    );
    assert!(show_columns(&reading.sample_columns).starts_with("__no_feature=70,0,0"));
}
