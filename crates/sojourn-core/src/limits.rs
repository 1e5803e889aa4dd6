//! Every limit on input and work. The table in the reference page is written from `TABLE`.

macro_rules! limits {
    ($($name:ident: $type:ty = $value:expr, $what:literal;)*) => {
        $(#[doc = $what] pub(crate) const $name: $type = $value;)*
        #[cfg(test)]
        pub(crate) const TABLE: &[(&str, f64)] = &[$(($what, $name as f64)),*];
    };
}

limits! {
    SCENARIO_BYTES: usize = 8_000_000, "Bytes in a scenario, or in an inflated link";
    SCENARIO_VALUES: usize = 2_000_000, "Values in a scenario";
    NESTING: usize = 64, "Depth of nesting, in JSON and in an expression";
    EXPRESSION_CHARACTERS: usize = 4096, "Characters in one expression";
    NAMES: usize = 1000, "Parameters; custom metrics; rules; rewards";
    SERVERS: f64 = 1e7, "Servers";
    POPULATION: f64 = 1e6, "Sources in a finite population";
    PLACES: f64 = 1e12, "Capacity or waiting room";
    MAGNITUDE: f64 = 1e30, "A time or a rate, and its inverse";
    FACTORS: usize = 100_000, "Entries in a list of factors";
    CLASSES: usize = 100, "Classes of one queue or network";
    STATIONS: usize = 1000, "Stations of a network or an envelope; entries in a station's `service_factors`";
    ROUTE: usize = 10_000, "Visits on a `route`";
    TALLIED_STAYS: usize = 5000, "Pairs of a class and a station that it visits, for which a simulation has metrics";
    POPULATION_VECTORS: f64 = 2e6, "Population vectors of several closed classes that are solved exactly";
    INTERVALS: usize = 10_000, "Intervals of a schedule";
    TALLIED_INTERVALS: usize = 40_000, "Intervals times one more than the classes. Stations have metrics by interval while they fit too";
    QUANTILED_INTERVALS: usize = 400, "The same, up to which a simulation gives percentiles by interval";
    STATE_UPDATES: f64 = 1e10, "Updates of a state's probability in the solution of a schedule";
    REPLICAS: f64 = 1e4, "Replicas of a station";
    REPLICATED_PARTS: f64 = 2e5, "Replicas times their classes in a simulation, where 20 factors or vacationers count as a class";
    ATTEMPTS_EACH: u64 = 1000, "Attempts for each request asked for; a simulation then stops and reports `stopped_at`";
    CONVOLUTION_WORK: f64 = 1e9, "Steps in the convolution of a closed network";
    CONVOLVED_TRUNKS: usize = 10_000, "Trunks on which finite or peaked sources are solved";
    LINK_STATES: usize = 1_000_000, "States of links that are solved exactly; past this they are simulated";
    LOSS_STATES: usize = 50_000, "States of a trunk group's chain of three or more counts; past this it is simulated";
    LOSS_PLANE_STATES: usize = 500_000, "The same for two sorts of call. A chain of calls and repeats has the limits of any chain";
    SENDERS: f64 = 1e6, "Stations, slots, channels or codes of a shared channel";
    BACKLOG_STATIONS: usize = 5000, "Stations of Aloha's backlog chain";
    PRMA_STATES: f64 = 2e4, "States of PRMA's chain";
    PERSISTENCE_TERMS: f64 = 1e7, "Terms in the sum for p-persistent CSMA";
    PENDING_PACKETS: usize = 10_000, "Packets that wait to be repeated; a simulation then stops and reports `stopped_at`";
    VAIN_ATTEMPTS: usize = 200_000, "Attempts in a row with no delivery, once 100 packets wait; a simulation then stops likewise";
    TURNS: f64 = 1e4, "A weight under `wrr`";
    PHASES: usize = 500, "Phases of one distribution or arrival process that is written out; parts of a mixture, nested ones included";
    SAMPLES: usize = 1_000_000, "Values of a `discrete`, `empirical` or `pmf` distribution; inter-arrival times of a `trace`";
    FITTED: usize = 10_000_000, "Values of a fit";
    REPLAYED: usize = 100_000, "Measured values that go from a file into a scenario";
    PLANNED_LOAD: f64 = 1e6, "Erlangs in one interval of a plan";
    COUNT: f64 = 1e6, "Customers in a batch, packets in a slot or units in a packet; a tenth of it as a geometric mean";
    LEVEL_STATES: f64 = 1000.0, "States in one level of a matrix-analytic chain";
    BAND_ENTRIES: f64 = 5e7, "Numbers in the band of a chain that is eliminated in its own order";
    FRONT_ENTRIES: f64 = 1.6e8, "Numbers that its elimination by dissection holds; a chain past both is iterated";
    BAND_WORK: f64 = 2e10, "Multiplications in either elimination";
    ARC_VISITS: f64 = 2e10, "Visits to transitions in the iteration of a chain";
    TRANSIENT_VISITS: f64 = 1e10, "Visits to transitions from one time of a chain's transient to the next";
    SQUARED_STATES: usize = 500, "States of a chain whose transient may be at any time, however stiff";
    EMBEDDED_STATES: usize = 10_000, "Places of an M/G/1 queue that is solved by its embedded chain";
    RECURSION_ENTRIES: usize = 4096, "Entries in `in_system` of an infinite M/G/1 queue";
    SLOTTED_STATES: f64 = 1e7, "States of a slotted queue";
    STATES: usize = 10_000_000, "States of a birth-death chain that must be visited one by one";
    EXPLORED_STATES: usize = 5_000_000, "States of a chain that is solved";
    ARCS: f64 = 5e7, "Transitions of such a chain";
    CHAIN_BYTES: f64 = 3e9, "Bytes that its solution may need at the worst";
    NAMED_STATES: usize = 100_000, "Names in `states`";
    ARROWS: usize = 400_000, "Entries in `transitions`";
    MATRIX_ROWS: usize = 1000, "Rows of a chain's `matrix`";
    VARIABLES: usize = 100, "Variables of a chain";
    LISTED_STATES: usize = 10_000, "States of a chain, or values of a variable, for which a report holds lists";
    MERGED: usize = 100, "Arrival processes in a `merge`";
    STREAM_JUMPS: f64 = 5e6, "Kinds of jump in a merged or split arrival process that is solved";
    LAG: f64 = 1e5, "A lag in `ask.lags`";
    QUESTIONS: usize = 1000, "Times, percentiles or numbers asked in one list";
    SWEEP_POINTS: usize = 1000, "Points of a sweep";
    SWEEP_CURVES: usize = 20, "Curves of a sweep";
    GOAL_BOUNDS: usize = 20, "Bounds of one goal";
    LIST_ENTRIES: usize = 1_000_000, "Entries in `in_system`; a longer list is cut, with a warning";
    REPORT_NUMBERS: usize = 2_000_000, "Numbers in a report";
    WORK: u64 = 20_000_000_000, "Steps of work (events, transitions, rows) for one question; `--budget` raises it";
    LINK_WORK: u64 = 1_000_000_000, "Steps that the page spends on a question before it asks to go on";
    RUN_WORK: f64 = 4e8, "Steps, about ten seconds' worth, after which a run of no given length ends";
    CUSTOMERS: f64 = 4e9, "`simulation.customers`, which with warm-up is about 1e10 events";
    PRESENT: usize = 1_000_000, "Customers present or pausing in a simulation; it then stops and reports `stopped_at`";
    IDLE_EVENTS: u64 = 10_000_000, "Events in a row without a customer, or phase changes in one draw, before a simulation gives up";
    DIAGRAM_NODES: usize = 200, "Nodes in one view of a diagram";
}
