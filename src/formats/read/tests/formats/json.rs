//! JSON, BIOM, Matrix Market and Octave's text.

use super::*;

#[test]
fn lists_and_frames() {
    let named = "a,b | p,q | 1 2; 3 NaN";
    check(&[
        ("[[1, true], [\"NA\", NaN]]", "- | - | 1 1; NaN NaN"),
        ("// counts\n```json\n[[1, 2], [3, 4]]\n```\n", "- | - | 1 2; 3 4"),
        ("[1, 2, 3]", "- | - | 1 2 3"),
        ("[[[1, 2], [3, 4]], [[5, 6], [7, 8]]]", "- | - | 1 2 5 6; 3 4 7 8 | trials 0,1 | axes_guessed"),
        (
            "{\"axes\": \"nodes,time,trials\"}§[[[1, 2], [3, 4]], [[5, 6], [7, 8]]]",
            "- | - | 1 3 2 4; 5 7 6 8 | trials 0,1",
        ),
        ("{\"axes\": \"nodes,time,trials\"}§[[1, 2], [3, 4]]", "invalid_option: 2 axes"),
        (r#"[["", "p", "q"], ["a", 1, 2], ["b", 3, null]]"#, named),
        (r#"[{"p": 1, "q": 2, "_row": "a"}, {"p": 0, "_row": "b"}]"#, "a,b | p,q | 1 2; 0 NaN"),
        (r#"[{"q": 2, "_row": "a"}, {"p": 3, "q": 0, "_row": "b"}]"#, "a,b | p,q | NaN 2; 3 0"),
        (r#"[{"id": "a", "p": 1, "q": 2}, {"q": null, "p": 3, "id": "b"}]"#, named),
        (r#"{"p": [1, 3], "q": [2, "NA"], "_row": ["a", "b"]}"#, named),
        (r#"{"nodes": ["a", "b"], "signals": ["p", "q"], "values": [[1, 2], [3, null]]}"#, named),
        (r#"{"data": [[1, 2], [3, 4]], "node_names": ["NaN", "b"]}"#, "NaN,b | - | 1 2; 3 4"),
        (r#"{"p": 10, "q": 20}"#, "- | p,q | 10 20"),
        (r#"{"x": [[1, 2], [3, 4]], "y": [[5, 6], [7, 8]]}"#, "ambiguous_variable: `x`, `y`"),
        (r#"{"variable": "y"}§{"x": [[1, 2], [3, 4]], "y": [[5, 6], [7, 8]]}"#, "- | - | 5 6; 7 8"),
        (r#"{"nodes": ["a"], "values": [[1, 2], [3, 4]]}"#, "shape_mismatch: "),
        (r#"[{"p": 1, "p": 2}]"#, "duplicate_name: `p`"),
        ("[[1, 2], [3]]", "ragged_row: [1] … 2 … 1"),
        ("[[1, 2], [3, \"x\"]]", "not_a_number: `x` … [1][1]"),
        ("[[1, 2], [3, Infinity]]", "infinite_value: "),
        ("[[1, 2], [3, 4]", "invalid_json: line 1"),
        ("[[]]", "empty_table: "),
        ("[Ca],p,q\n[Mg],1,2\n[K],3,4\n", "[Mg],[K] | p,q | 1 2; 3 4"),
    ]);
}

#[test]
fn inline_rows() {
    let inline = |text, names: &[&str]| {
        show(read_inline(text, Some(names.iter().map(|&n| n.into()).collect()), &Limits::default()))
    };
    assert_eq!(inline("[[1, 2, 3], [4, null, 6]]", &["Total", "b"]), "Total,b | - | 1 2 3; 4 NaN 6");
    assert!(inline("[[\"a\", 2], [\"b\", 4]]", &["a", "b"]).starts_with("not_a_number"));
    assert!(inline("[[1, 2], [3, 4]]", &["a"]).starts_with("shape_mismatch"));
}

#[test]
fn biom() {
    let file = |kind: &str, data: &str| {
        format!(
            r#"{{"format": "Biological Observation Matrix 1.0.0", "matrix_type": "{kind}", "shape": [2, 3], "data": {data},
            "rows": [{{"id": "a", "metadata": {{"taxonomy": ["k"]}}}}, {{"id": "b", "metadata": null}}],
            "columns": [{{"id": "p"}}, {{"id": "q"}}, {{"id": "r"}}]}}"#
        )
    };
    check(&[
        (&file("sparse", "[[0, 1, 2.0], [1, 2, 6]]"), "a,b | p,q,r | 0 2 0; 0 0 6"),
        (&file("dense", "[[0, 2, 0], [0, 0, 6]]"), "a,b | p,q,r | 0 2 0; 0 0 6"),
        (&file("sparse", "[[0, 1, 2], [2, 0, 6]]"), "damaged_file: entry 1"),
        (&file("dense", "[[0, 2], [0, 0]]"), "damaged_file: 2 x 3"),
    ]);
}

#[test]
fn matrix_market() {
    let file = |rest: &str| format!("%%MatrixMarket matrix {rest}");
    check(&[
        (&file("coordinate pattern general\n% note\n2 3 2\n1 3\n2 1\n"), "- | - | 0 0 1; 1 0 0"),
        (&file("coordinate real symmetric\r\n2 2 2\r\n1 1 0.5\r\n2 1 3\r\n"), "- | - | 0.5 3; 3 0"),
        (&file("array integer general\n2 2\n1\n2\n3\n4\n"), "- | - | 1 3; 2 4"),
        (&file("array real skew-symmetric\n2 2\n7\n"), "- | - | 0 -7; 7 0"),
        (&file("coordinate real general\n2 2 3\n1 1 5\n2 2 1\n"), "damaged_file: 2 entries … 3"),
        (&file("coordinate real general\n2 2 1\n0 1 5\n"), "damaged_file: line 3"),
        (&file("coordinate complex general\n2 2 1\n1 1 5 1\n"), "unsupported_type: complex"),
    ]);
}

#[test]
fn octave_text() {
    let matrix =
        |name: &str, rows: &str| format!("# name: {name}\n# type: matrix\n# rows: 2\n# columns: 2\n{rows}\n\n");
    let two = matrix("X", " 1 2\n 3 NA") + &matrix("Y", " 5 6\n 7 8");
    check(&[
        (&two, "ambiguous_variable: `X` (2 x 2), `Y` (2 x 2)"),
        (&format!("{{\"variable\": \"X\"}}§{two}"), "- | - | 1 2; 3 NaN"),
        (&matrix("X", " 1 2\n 3"), "damaged_file: `X`"),
    ]);
}
