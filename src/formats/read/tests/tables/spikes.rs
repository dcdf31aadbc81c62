//! Spike times in tables and in Phy's folders.

use super::*;

fn binned(text: &str) -> String {
    format!("{{\"bin\": 0.1}}§{text}")
}

#[test]
fn lists_of_spikes_are_counted() {
    let counts = "3,10 | 0,0.1,0.2,0.3 | 2 0 0 1; 0 1 0 0";
    check(&[
        (&binned("neuron,time\n10,0.1\n3,0.3\n3,0\n3,0.05\n"), counts),
        (&binned("spike_time_ms;cluster_id\n0;3\n50;3\n100;10\n300;3\n"), counts),
        (&binned("0.0 3\n0.05 3\n0.1 10\n0.3 3\n"), counts),
        (&binned("3,10\n0,0.1\n0.05,\n0.3,\n").replace("0.1}", "0.1, \"header\": true}"), counts),
        (&binned(r#"{"3": [0, 0.05, 0.3], "10": [0.1]}"#), counts),
        (
            &binned("unit,t,amplitude\n10,0.1,7\n3,0.3,8\n3,0,9\n3,0.05,9\n3,-1,9\n"),
            &format!("{counts} | columns_left_out | spikes_left_out"),
        ),
        (&binned("trial,unit,time\n1,a,0.05\n2,a,0.15\n2,b,0.15\n"), "a,b | 0,0.1 | 1 0 0 1; 0 0 0 1 | trials 1,2"),
        ("unit,time,amplitude\n1,0.11,7\n1,0.23,8\n2,0.31,9\n2,0.45,9\n", "needs_bin: `bin`"),
        (&binned("id,p,q,r\na,1,2,3\nb,4,0,6\n"), "invalid_option: `bin` is for spike times"),
        (&binned("[[3, 1], [2, 0]]"), "invalid_option: `bin` is for spike times"),
        ("{\"bin\": 0}§unit,time\n1,0.5\n", "invalid_option: `bin` is 0"),
        ("{\"bin\": 1e-12}§unit,time\n1,0.5\n2,900\n", "too_many_cells: wider `bin`"),
    ]);
}

#[test]
fn phy_leaves_out_noise() {
    let npy = |values: &[i32]| {
        let header =
            limits::npy(&format!("{{'descr': '<i4', 'fortran_order': False, 'shape': ({}, 1)}}", values.len()));
        [header, values.iter().flat_map(|value| value.to_le_bytes()).collect()].concat()
    };
    let [times, units] = [npy(&[0, 99, 100, 150]), npy(&[4, 4, 7, 9])];
    let members: [(&str, &[u8]); 4] = [
        ("spike_times.npy", &times),
        ("spike_clusters.npy", &units),
        ("cluster_group.tsv", b"cluster_id\tgroup\r\n4\tgood\r\n9\tnoise\r\n"),
        ("params.py", b"sample_rate = 1e3  # Hz\n"),
    ];
    let folder = limits::zip(&members);
    assert_eq!(
        show_all(read_with(&folder, json!({"bin": 0.1}))),
        "4,7 | 0,0.1 | 2 0; 0 1 | not_data | nodes group:good,?"
    );
    assert_eq!(show(read_with(&folder, json!({"bin": 0.1, "keep": ["9"]}))), "4,7,9 | 0,0.1 | 2 0; 0 1; 0 1");
    assert!(show(read_with(limits::zip(&members[..3]), json!({"bin": 0.1}))).starts_with("no_sample_rate"));
}
