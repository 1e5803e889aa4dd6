//! The limits on the work and the memory of the numerical methods.

/// Declares limits, and a `TABLE` of them from which the reference page is written.
#[macro_export]
macro_rules! limits {
    ($($name:ident: $type:ty = $value:expr, $what:literal;)*) => {
        $(#[doc = $what] pub const $name: $type = $value;)*
        pub const TABLE: &[(&str, f64)] = &[$(($what, $name as f64)),*];
    };
}

limits! {
    BAND_ENTRIES: f64 = 5e7, "Numbers in the band of a chain that is eliminated in its own order";
    FRONT_ENTRIES: f64 = 1.6e8, "Numbers that its elimination by dissection holds; a chain past both is iterated";
    BAND_WORK: f64 = 2e10, "Multiplications in either elimination";
    ARC_VISITS: f64 = 2e10, "Visits to transitions in the iteration of a chain";
    TRANSIENT_VISITS: f64 = 1e10, "Visits to transitions from one time of a chain's transient to the next";
    SQUARED_STATES: usize = 500, "States of a chain whose transient may be at any time, however stiff";
    EXPLORED_STATES: usize = 5_000_000, "States of a chain that is solved";
    ARCS: f64 = 5e7, "Transitions of such a chain";
    CHAIN_BYTES: f64 = 3e9, "Bytes that its solution may need at the worst";
    WORK: u64 = 20_000_000_000, "Steps of work (events, transitions, rows) for one question; `--budget` raises it";
}
