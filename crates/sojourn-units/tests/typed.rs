//! What people type, and how Sojourn writes it back.

use sojourn_units::{Dimension, Quantity, Typed};

fn written(text: &str) -> Result<String, String> {
    Typed::parse(text, None).map(|typed| typed.unit.attach(&typed.number.to_string()))
}

fn refusal(text: &str, wanted: Dimension) -> String {
    Typed::parse(text, Some(wanted)).expect_err(text)
}

#[test]
fn each_spelling_is_written_back_as_the_plain_one() {
    for (plain, spellings) in [
        ("3 min", "3min|3 minutes|3 Minutes|3 MIN|3 mins.|3 Minuten|3 min per call|3 min/call|3 minutes each|0:03:00"),
        ("4.5 min", "4 min 30 s|4m30s|00:04:30|4:30 min|4,5 min|4 minutes and 30 seconds|4 min 30|4 min, 30 s"),
        ("260 s", "4 min 20 s|00:04:20|260 secs"),
        ("1.5 h", "1h30|1h30m|1:30 h|1:30:00|1 hour 30 minutes|1,5 Std"),
        ("2 h", "2 hrs|2 H"),
        ("1 week", "1 week|1 wk"),
        ("2 weeks", "2 weeks|2w"),
        ("2 µs", "2 μs|2us|2 microseconds"),
        ("1234.5 ms", "1.234,5 ms|1,234.5 ms|1 234.5ms|1.2345e3 ms"),
        ("0.125 h", "0,125 h|.125 h"),
        ("-2", "−2|-2.0"),
        ("340/h", "340 calls/h|340 calls an hour|340 per hour|340 / hr|340 trucks each hour|340 BHCA|340 pro Stunde"),
        ("12000/h", "12 000/h|12\u{202f}000 per hour|12k/h|12'000/h|12 thousand calls per hour"),
        ("1200000/d", "1.2M/day|1,2 million requests a day|1,200,000/d"),
        ("5/s", "5 rps|5 Hz|5 QPS|5 req/s|5 per sec|5 s^-1|5 s⁻¹"),
        ("1100/s", "1.1 kpps|1.1k rps|1.1 kHz|1.1 kreq/s"),
        ("2/h", "1/30min|1/(30 min)|1 per half hour|every 30 min|1 call every 30 minutes|4 in 2 h"),
        ("200/h", "100 calls per 30 min|50/15 min|100 per half-hour"),
        ("10 Mbit/s", "10 Mbps|10 mbps|10 Mb/s|10 Mbits/sec|10 megabits per second"),
        ("10 MB/s", "10 MBps|10 megabytes a second"),
        ("64 KiB", "64 KiB|64 kibibytes"),
        ("64 kB", "64 KB|64 kbytes|64kB/packet"),
        ("1 Mbit", "1 Mb"),
        ("1500 B", "1500 bytes|1500 octets"),
        ("12 Erl", "12 Erl|12 erlangs|12erlang|12 E"),
        ("99%", "p99|P99|99th percentile|99 percent|99 %"),
        ("99.9%", "p99.9|p999|99,9%"),
        ("0.02/d", "2% per day"),
        ("$25", "$25|$ 25|25$|25 dollars|$25 per call"),
        ("$25/h", "$25/h|$25 an hour"),
        ("25 €/h", "25 €/h|€25/hour|25 euros per hour"),
        ("25000 USD/year", "USD 25k a year"),
        ("14", "14 agents|14 Servers"),
    ] {
        for text in spellings.split('|').chain([plain]) {
            assert_eq!(written(text), Ok(plain.into()), "{text}");
        }
    }
}

#[test]
fn values_are_in_seconds_and_bits() {
    for (text, value, dimension) in [
        ("1.5ms", 0.0015, Dimension::TIME),
        ("1 week", 604_800.0, Dimension::TIME),
        ("1 year", 8760.0 * 3600.0, Dimension::TIME),
        ("1e3/ms", 1e6, Dimension::RATE),
        ("1800 €/h", 0.5, Dimension::RATE),
        ("p80", 0.8, Dimension::NONE),
        ("64 KiB", 524_288.0, Dimension::DATA),
        ("1 TB", 8e12, Dimension::DATA),
        ("10 MBps", 8e7, Dimension::DATA_RATE),
    ] {
        assert_eq!(Quantity::parse(text), Ok(Quantity { value, dimension }), "{text}");
    }
}

#[test]
fn what_reads_two_ways_is_refused_with_both_readings() {
    for (text, one, other) in [
        ("3m", "3 min", "3 ms"),
        ("3 M", "3 min", "3 ms"),
        ("4:30", "4 min 30 s", "4 h 30 min"),
        ("1,234 s", "1234", "1.234"),
        ("200/m", "minute", "month"),
        ("5 mb", "Mbit", "MB"),
        ("5 MBPS", "Mbit/s", "MB/s"),
        ("2 months", "28", "31"),
    ] {
        let cause = refusal(text, Dimension::TIME);
        assert!(cause.contains(one) && cause.contains(other), "{cause}");
    }
}

#[test]
fn a_hint_stays_within_the_dimension() {
    assert!(refusal("3 minuts", Dimension::TIME).ends_with("Did you mean \"minutes\"?"));
    assert!(refusal("3 minuts", Dimension::DATA).ends_with("64 KiB."));
    assert!(refusal("10 Mbsp", Dimension::DATA_RATE).ends_with("Did you mean \"Mbps\"?"));
    assert!(refusal("10 Mbist/s", Dimension::DATA_RATE).contains("Did you mean \"Mbit"));
    assert!(refusal("10 Mbsp", Dimension::TIME).ends_with("250 ms."));
    assert!(refusal("5/huors", Dimension::RATE).ends_with("Did you mean \"hours\"?"));
}

#[test]
fn what_is_no_value_is_refused() {
    let texts = "|inf|NaN|1e999|1 2|1.2.3|1, 2|abc|3 parsecs|2*7|1/3|-|,|3-5 min|30 s 4 min|4:75:00|1:2:3:4|5 ms/s|5/0 s|\
        3 min ms|5 calls min|10 bytse/s|5 kpkts2|$|$5 min|/h|5/|p|p101|é|5 é|5 per 3 kB|12 Erl/h|5 k k|3 Mbyts/s";
    for text in texts.split('|') {
        assert!(written(text).is_err(), "{text} gave {:?}", written(text));
    }
}
