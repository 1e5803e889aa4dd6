//! Each trade's own terms. Captions hold `{customers}` and the like, which these fill in.

/// The vocabulary of one trade.
#[derive(Debug)]
pub struct Words {
    /// The value of `view.words`.
    pub id: &'static str,
    /// The terms in which it differs from [`PLAIN`].
    terms: &'static [(&'static str, &'static str)],
    /// The fields that people of this trade add first, in that order.
    pub usual_parts: &'static [&'static str],
}

/// Each key, and the textbooks' term for it.
const PLAIN: [(&str, &str); 23] = [
    ("customer", "customer"),
    ("customers", "customers"),
    ("server", "server"),
    ("servers", "servers"),
    ("class", "class"),
    ("classes", "classes"),
    ("arrive", "arrive"),
    ("started", "in service"),
    ("serving", "being served"),
    ("refused", "blocked"),
    ("abandon", "abandon"),
    ("service", "a service"),
    ("service_time", "service time"),
    ("mean_service", "mean"),
    ("sojourn", "time in system"),
    ("room", "waiting room"),
    ("loss", "blocking probability"),
    ("abandonment", "abandonment"),
    ("utilization", "utilization"),
    ("target", "service level"),
    ("service_level", "in service within {asked}"),
    ("percentile", "{ordinal} percentile"),
    ("retries", "retries"),
];

impl Words {
    pub const ALL: &[Self] = &[
        Self {
            id: "customers",
            terms: &[],
            usual_parts: &[
                "service",
                "patience",
                "population",
                "classes",
                "within",
                "quantiles",
                "batch",
                "total_cost",
            ],
        },
        Self {
            id: "calls",
            terms: &[
                ("customer", "call"),
                ("customers", "calls"),
                ("server", "agent"),
                ("servers", "agents"),
                ("started", "answered"),
                ("serving", "being answered"),
                ("service", "a call"),
                ("service_time", "handle time"),
                ("mean_service", "AHT"),
                ("loss", "calls blocked"),
                ("utilization", "occupancy"),
                ("service_level", "service level ({asked})"),
                ("retries", "redials"),
            ],
            usual_parts: &["within", "patience", "retry", "schedule", "total_cost", "classes", "service", "quantiles"],
        },
        Self {
            id: "trunks",
            terms: &[
                ("customer", "call"),
                ("customers", "calls"),
                ("server", "trunk"),
                ("servers", "trunks"),
                ("started", "connected"),
                ("serving", "connected"),
                ("service", "a call"),
                ("service_time", "holding time"),
                ("utilization", "occupancy"),
                ("service_level", "connected within {asked}"),
                ("retries", "redials"),
            ],
            usual_parts: &["model", "retry", "population", "arrivals", "schedule", "total_cost"],
        },
        Self {
            id: "packets",
            terms: &[
                ("customer", "packet"),
                ("customers", "packets"),
                ("server", "link"),
                ("servers", "links"),
                ("class", "flow"),
                ("classes", "flows"),
                ("started", "being sent"),
                ("serving", "being sent"),
                ("refused", "dropped"),
                ("abandon", "expire"),
                ("service", "sending"),
                ("service_time", "transmission time"),
                ("sojourn", "delay"),
                ("room", "buffer"),
                ("loss", "packet loss"),
                ("abandonment", "expiry"),
                ("target", "delay target"),
                ("service_level", "being sent within {asked}"),
                ("percentile", "p{number}"),
            ],
            usual_parts: &["classes", "link_speed", "arrivals", "tokens", "red", "quantiles", "window", "service"],
        },
        Self {
            id: "requests",
            terms: &[
                ("customer", "request"),
                ("customers", "requests"),
                ("server", "worker"),
                ("servers", "workers"),
                ("started", "picked up"),
                ("serving", "being handled"),
                ("refused", "rejected"),
                ("service", "a request"),
                ("sojourn", "response time"),
                ("room", "queue limit"),
                ("loss", "requests rejected"),
                ("target", "queueing SLO"),
                ("service_level", "picked up within {asked}"),
                ("percentile", "p{number}"),
            ],
            usual_parts: &[
                "quantiles",
                "service",
                "timeout",
                "retry",
                "max_attempts",
                "replicas",
                "arrivals",
                "schedule",
                "times",
            ],
        },
        Self {
            id: "patients",
            terms: &[
                ("customer", "patient"),
                ("customers", "patients"),
                ("server", "doctor"),
                ("servers", "doctors"),
                ("class", "triage class"),
                ("classes", "triage classes"),
                ("started", "seen"),
                ("serving", "being treated"),
                ("refused", "turned away"),
                ("abandon", "leave unseen"),
                ("service", "a treatment"),
                ("service_time", "treatment time"),
                ("sojourn", "length of stay"),
                ("loss", "patients turned away"),
                ("abandonment", "leaving unseen"),
                ("target", "waiting target"),
                ("service_level", "seen within {asked}"),
            ],
            usual_parts: &["classes", "within", "schedule", "patience", "service", "quantiles"],
        },
        Self {
            id: "beds",
            terms: &[
                ("customer", "patient"),
                ("customers", "patients"),
                ("server", "bed"),
                ("servers", "beds"),
                ("started", "admitted"),
                ("serving", "in a bed"),
                ("refused", "turned away"),
                ("abandon", "go elsewhere"),
                ("service", "a stay"),
                ("service_time", "length of stay"),
                ("sojourn", "time to discharge"),
                ("room", "waiting list"),
                ("loss", "patients turned away"),
                ("abandonment", "going elsewhere"),
                ("utilization", "bed occupancy"),
                ("target", "waiting target"),
                ("service_level", "admitted within {asked}"),
            ],
            usual_parts: &["schedule", "service", "classes", "within", "total_cost"],
        },
        Self {
            id: "machines",
            terms: &[
                ("customer", "machine"),
                ("customers", "machines"),
                ("server", "mechanic"),
                ("servers", "mechanics"),
                ("arrive", "break down"),
                ("started", "under repair"),
                ("serving", "under repair"),
                ("refused", "turned away"),
                ("abandon", "are sent out"),
                ("service", "a repair"),
                ("service_time", "repair time"),
                ("mean_service", "MTTR"),
                ("sojourn", "downtime"),
                ("loss", "machines turned away"),
                ("service_level", "under repair within {asked}"),
            ],
            usual_parts: &["population", "total_cost", "service", "within", "quantiles", "transient"],
        },
        Self {
            id: "parts",
            terms: &[
                ("customer", "part"),
                ("customers", "parts"),
                ("server", "machine"),
                ("servers", "machines"),
                ("started", "in work"),
                ("serving", "in work"),
                ("refused", "turned away"),
                ("abandon", "spoil"),
                ("service", "a job"),
                ("service_time", "processing time"),
                ("sojourn", "lead time"),
                ("room", "buffer"),
                ("loss", "parts turned away"),
                ("abandonment", "spoilage"),
                ("service_level", "in work within {asked}"),
            ],
            usual_parts: &["service", "batch", "first_service", "bulk", "classes", "vacation", "quantiles"],
        },
    ];

    /// An unknown name gets the plain words, since a later version may know more.
    pub fn named(id: &str) -> &'static Self {
        Self::ALL.iter().find(|words| words.id == id).unwrap_or(&Self::ALL[0])
    }

    /// `{servers}` becomes `agents`, and `{Servers}` becomes `Agents`. Other braces stay.
    pub fn fill(&self, template: &str) -> String {
        let mut parts = template.split('{');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let term = |(key, rest): (&str, _)| {
                Some((self.terms.iter().chain(&PLAIN).find(|own| own.0.eq_ignore_ascii_case(key))?.1, rest))
            };
            match part.split_once('}').and_then(term) {
                Some((term, rest)) if part.starts_with(char::is_uppercase) && !term.starts_with("p{") => {
                    text += &(capitalized(term) + rest)
                }
                Some((term, rest)) => text += &(term.to_owned() + rest),
                None => text += &format!("{{{part}"),
            }
        }
        text
    }
}

/// A symbol such as p, μ1 or λ keeps its case.
pub fn capitalized(text: &str) -> String {
    if text.split(' ').next().is_some_and(|word| word != "a" && word.chars().filter(|c| c.is_alphabetic()).count() == 1)
        || text == "a"
    {
        return text.into();
    }
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
