//! A binary of its own, since it counts every allocation in the process.

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

struct Counting;

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(HELD.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_run_fifty_times_as_long_takes_no_more_memory() {
    for discipline in ["fifo", "lifo", "random"] {
        let peak = |customers: u32| {
            let scenario = format!(
                r#"{{"model": {{"kind": "queue", "servers": 4, "discipline": "{discipline}",
                    "arrivals": {{"dist": "exponential", "rate": 6}}, "service": {{"dist": "lognormal", "mean": 1, "cv": 1}},
                    "patience": {{"dist": "exponential", "mean": 20}}}},
                  "ask": {{"quantiles": [0.99], "times": [1]}}, "simulation": {{"customers": {customers}}}}}"#
            );
            PEAK.store(HELD.load(Relaxed), Relaxed);
            sojourn_core::simulate(&scenario).unwrap();
            PEAK.load(Relaxed)
        };
        let (short, long) = (peak(100_000), peak(5_000_000));
        // The histograms widen a little as rarer delays turn up. One byte a customer would add 5 MB.
        assert!(long < short + 1_500_000, "{discipline}: {short} bytes, then {long}");
    }
}
