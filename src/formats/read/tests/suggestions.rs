//! The read options that warnings suggest.

use super::*;
use crate::solver::Suggestion;

/// `options` with the suggestion, as the type that its option takes.
fn follow(options: &Value, Suggestion { parameter, value }: &Suggestion) -> ReadOptions {
    let list = options[parameter].as_array().into_iter().flatten().cloned().chain([json!(value)]).collect();
    let with = |typed: Value| {
        let mut options = options.clone();
        options[parameter] = typed;
        serde_json::from_value(options).ok()
    };
    let typed = [json!(value), list, json!(value == "true")];
    typed.into_iter().find_map(with).unwrap_or_else(|| panic!("`{parameter}={value}` is no read option"))
}

/// The file can be read as each suggestion says, and is then not given that suggestion again.
pub fn assert_each_helps(bytes: &[u8], options: &Value, reading: &Reading) {
    for warning in &reading.warnings {
        for suggestion in &warning.suggestions {
            let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
            let case = format!("{suggestion:?} of {}, for {start:?} with {options}", warning.code);
            let again = read_bytes(bytes, &follow(options, suggestion), &Limits::default());
            let again = again.unwrap_or_else(|error| panic!("{case} is refused: {error}"));
            let is_repeated = again.warnings.iter().any(|warning| warning.suggestions.contains(suggestion));
            assert!(!is_repeated && !codes(&again).contains(&"unused_option"), "{case} has no effect");
        }
    }
}

/// Each warning that has suggestions, as `code(option=value option=value)`.
fn show_suggestions(warnings: &[Warning]) -> String {
    let show = |warning: &Warning| {
        let each = warning.suggestions.iter().map(|Suggestion { parameter, value }| format!("{parameter}={value}"));
        format!("{}({})", warning.code, each.collect::<Vec<_>>().join(" "))
    };
    warnings.iter().filter(|warning| !warning.suggestions.is_empty()).map(show).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_guess_suggests_the_other_reading() {
    let cases = [
        ("id,a,b,c\nx,1,,3\ny,4,5,6\n", "blanks_may_be_zeros(absent=zero)"),
        ("id,a,b,c\nx,0,-,3\ny,4,5,6\n", "missing_guessed(absent=zero)"),
        ("id,a,b,c\nx,\"1,204\",2,3\ny,4,5,6\n", "thousands_separator(decimal=,)"),
        ("id,p,q\na,1,2\na,3,4\n", "duplicate_names(layout=long)"),
        ("species,site,count\nx,a,1\ny,a,2\nx,b,3\n", "absent_pairs(absent=missing)"),
        ("species,site,count\nx,a,0\ny,a,2\nx,b,3\n", "absent_pairs(absent=zero)"),
        ("id,a,b,c\nx,1,2,3\ny,4,5,7\nTotal,5,7,10\n", "totals_left_out(keep=Total)"),
        ("0,1,2,3,4\n5,3,8,1,9\n2,7,4,6,0\n", "header_guessed(header=false)"),
        ("sample,x,y\ns1,1,2\ns2,4,0\ns3,5,7\n", "maybe_transposed(nodes=auto nodes=columns nodes=rows)"),
        (
            r#"{"nodes": "auto"}§sample,x,y
s1,1,2
s2,4,0
s3,5,7"#,
            "nodes_in_columns(nodes=rows)",
        ),
        ("[[[1,2],[3,4]],[[5,6],[7,9]]]", "axes_guessed(axes=nodes,time,trials)"),
    ];
    check_each(&cases, |text, options| show_suggestions(&read_with(text, options).unwrap().warnings));
}

#[test]
fn a_side_file_suggests_no_option_that_would_go_to_the_data() {
    let reading = read("id,a,b,c\nx,1,,3\ny,4,5,6\n").unwrap();
    let warnings = side_warnings("exposure", &reading.warnings);
    assert_eq!((warnings.len(), show_suggestions(&warnings).as_str()), (1, ""));
}
