/** What users of each trade type, each with the examples that answer it. One of those must be among the first three. */
export const QUERIES = `
M/M/1: first-lecture | mm1 queue: first-lecture | M/M/c: support-line | M/M/3: support-line | M/M/s: support-line
M/G/1: variable-service | M/M/1/K: finite-room router-buffer | M/M/2/10: buffer-sizes | M/D/1: fixed-packets | M/M/inf: self-service
G/G/1: arrival-spread | M/M/c/c: trunk-group | Little's law: first-lecture | Pollaczek-Khinchine: variable-service | distribution: one-law poisson-stream phase-laws
processor sharing: sharing | Markov chain: own-chain weather | jackson network: jackson | birth death process: discouraged first-lecture | balking: discouraged
Erlang C: support-line | erlang b: trunk-group | Erlang A: impatient-callers | call center: support-line | call centre staffing: support-line
abandonment: impatient-callers | reneging: impatient-callers | AHT: support-line | service level: support-line | shrinkage: support-line lunch-hour
how many agents do I need: support-line | intraday forecast: lunch-hour | blocking probability: trunk-group | grade of service: trunk-group | SIP trunks: trunk-group
response time: server-pool | p99 latency: server-pool | SLO: server-pool | thread pool size: server-pool | load balancer: two-choices
retries: retry-storm | rate limiter: policer | load testing: three-tier | cold starts: setup-time | availability: redundant-pair
QoS: diffserv | WFQ: diffserv | buffer size: router-buffer | packet loss: router-buffer | tail drop: red router-buffer
wifi: wifi | weighted fair queuing: diffserv | jitter: mpls-path | TCP window: window | Franzl 4.44: thresholds
length of stay: hospital-beds | hospital beds: hospital-beds | emergency department: triage | production line: blocking-line | machine repair: repair-shop
abandonmnet: impatient-callers | exponetial: poisson-stream | priority queue: triage strict-priority | utilisation: first-lecture server-pool | poiss: poisson-stream`
  .trim()
  .split(/ \| |\n/)
  .map((line) => line.split(": "))
  .map(([query, ids]) => [query, ids.split(" ")]);
