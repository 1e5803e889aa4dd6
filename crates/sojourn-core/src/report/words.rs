//! The vocabularies of the fields of work. Captions hold `{customers}` and the like, which these fill in.

#[derive(Debug)]
pub(crate) struct Words {
    /// The value of `view.words`.
    pub id: &'static str,
    terms: [&'static str; KEYS.len()],
}

const KEYS: [&str; 11] = [
    "customer",
    "customers",
    "server",
    "servers",
    "started",
    "refused",
    "abandon",
    "sojourn",
    "arrive",
    "service",
    "serving",
];

impl Words {
    pub(crate) const ALL: &[Self] = &[
        Self {
            id: "customers",
            terms: [
                "customer",
                "customers",
                "server",
                "servers",
                "in service",
                "refused",
                "give up",
                "time in system",
                "arrive",
                "a service",
                "being served",
            ],
        },
        Self {
            id: "calls",
            terms: [
                "call",
                "calls",
                "agent",
                "agents",
                "answered",
                "blocked",
                "hang up",
                "time on the line",
                "arrive",
                "a call",
                "being answered",
            ],
        },
        Self {
            id: "trunks",
            terms: [
                "call",
                "calls",
                "trunk",
                "trunks",
                "connected",
                "blocked",
                "hang up",
                "time on the line",
                "arrive",
                "a call",
                "connected",
            ],
        },
        Self {
            id: "packets",
            terms: [
                "packet",
                "packets",
                "link",
                "links",
                "being sent",
                "dropped",
                "expire",
                "delay",
                "arrive",
                "sending",
                "being sent",
            ],
        },
        Self {
            id: "requests",
            terms: [
                "request",
                "requests",
                "worker",
                "workers",
                "picked up",
                "rejected",
                "give up",
                "response time",
                "arrive",
                "a request",
                "being handled",
            ],
        },
        Self {
            id: "patients",
            terms: [
                "patient",
                "patients",
                "doctor",
                "doctors",
                "seen",
                "turned away",
                "leave unseen",
                "stay",
                "arrive",
                "a treatment",
                "being treated",
            ],
        },
        Self {
            id: "beds",
            terms: [
                "patient",
                "patients",
                "bed",
                "beds",
                "admitted",
                "turned away",
                "go elsewhere",
                "stay",
                "arrive",
                "a stay",
                "in a bed",
            ],
        },
        Self {
            id: "machines",
            terms: [
                "machine",
                "machines",
                "mechanic",
                "mechanics",
                "under repair",
                "turned away",
                "are sent out",
                "downtime",
                "break down",
                "a repair",
                "under repair",
            ],
        },
        Self {
            id: "parts",
            terms: [
                "part",
                "parts",
                "machine",
                "machines",
                "in work",
                "turned away",
                "spoil",
                "lead time",
                "arrive",
                "a job",
                "in work",
            ],
        },
    ];

    /// An unknown name gets the plain words, since a later version may know more.
    pub(crate) fn named(id: &str) -> &'static Self {
        Self::ALL.iter().find(|words| words.id == id).unwrap_or(&Self::ALL[0])
    }

    /// `{servers}` becomes `agents`, and `{Servers}` becomes `Agents`. Other braces stay.
    pub(crate) fn fill(&self, template: &str) -> String {
        let mut parts = template.split('{');
        let mut text = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let known = |(key, rest)| Some((KEYS.iter().position(|known| known.eq_ignore_ascii_case(key))?, rest));
            match part.split_once('}').and_then(known) {
                Some((index, rest)) if part.starts_with(char::is_uppercase) => {
                    text += &(capitalized(self.terms[index]) + rest)
                }
                Some((index, rest)) => text += &(self.terms[index].to_owned() + rest),
                None => text += &format!("{{{part}"),
            }
        }
        text
    }
}

/// A symbol such as p, μ1 or λ keeps its case.
pub(crate) fn capitalized(text: &str) -> String {
    if text.split(' ').next().is_some_and(|word| word != "a" && word.chars().filter(|c| c.is_alphabetic()).count() == 1)
        || text == "a"
    {
        return text.into();
    }
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
