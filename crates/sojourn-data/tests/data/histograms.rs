//! Tables of buckets.

use serde_json::json;

use crate::support::*;

#[test]
fn a_histogram_is_the_same_however_its_buckets_are_labelled() {
    for file in [
        "le_ms,count\n5,4\n10,9\n50,2\n",
        "Bin (ms);Frequency\n5;4\n10;9\n50;2\nMore;0\n",
        "latency (ms),requests\n0-5,4\n5-10,9\n10-50,2\n",
        "Range (ms)\tn\n< 5\t4\n5 to 10\t9\n(10, 50]\t2\n",
        "from_ms,to_ms,count\n0,5,4\n5,10,9\n10,50,2\n",
        "le (ms),value\n5,4\n10,13\n50,15\n+Inf,15\n",
        "upper bound (ms),count,cumulative count\n5,4,4\n10,9,13\n50,2,15\n",
        "# TYPE wait_milliseconds histogram\nwait_milliseconds_bucket{le=\"5\"} 4\nwait_milliseconds_bucket{le=\"10\"} 13\n\
         wait_milliseconds_bucket{le=\"50\"} 15\nwait_milliseconds_bucket{le=\"+Inf\"} 15\nwait_milliseconds_sum 130\nwait_milliseconds_count 15\n",
    ] {
        let about = series(file, json!({})).unwrap_or_else(|fault| panic!("{fault} in {file}")).about;
        let list = |name: &str, length: usize| about["histogram"][name].as_array().expect(file)[..length].to_vec();
        let found = json!([list("edges", 4), list("counts", 3), about["unit"]]);
        assert_eq!(found, json!([[0.0, 5.0, 10.0, 50.0], [4.0, 9.0, 2.0], "ms"]), "{file}");
    }
}

#[test]
fn what_a_table_of_counts_leaves_open_is_asked() {
    let file = "minutes,customers\n5,4\n10,9\n15,2\n20,1\n";
    assert_eq!(asked(series(file, json!({}))).0, "edges");
    let read = |edges: &str| series(file, json!({ "edges": edges })).unwrap().about["histogram"].take();
    assert_eq!(read("lower")["edges"], json!([5.0, 10.0, 15.0, 20.0, 25.0]));
    assert_eq!(read("exact")["values"], json!([5.0, 10.0, 15.0, 20.0]));
    assert_eq!(asked(series("bin,count\n5,4\n10,9\n15,2\n20,1\n", json!({}))).0, "edges");
    assert_eq!(asked(series("le,count\n1,2\n2,5\n3,9\n", json!({}))).0, "counts");
    let open = series("le,count\n1,20\n2,15\n+Inf,9\n", json!({})).err().unwrap();
    assert!(open.cause.contains("9 of the 44 values lie in the last bucket"), "{open}");
}

#[test]
fn half_a_histogram_is_refused() {
    assert_eq!(asked(series("le,count\n1,\n2,\n5,\n", json!({}))).0, "column");
    assert!(series("le,count\n1,4\n,9\n5,2\n9,1\n", json!({})).err().unwrap().cause.starts_with("Line 3 has a count"));
}
