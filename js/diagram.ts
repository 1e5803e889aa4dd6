/** A scenario's diagrams. */
export interface Diagram {
  views: View[];
}

/** One diagram. */
export interface View {
  type: "ladder" | "lattice" | "graph" | "heatmap" | "topology";
  /** What the values of the edges are: a chain in continuous time has rates. */
  values: "rates" | "probabilities";
  title: string;
  /** How many columns and rows one cell of a lattice takes, where its states are split. */
  grain?: number;
  nodes: Node[];
  edges: Edge[];
  /** The ids of the nodes in which a chain of your own may start. */
  start?: string[];
  regions: Region[];
  folds: Fold[];
  /** The blocks of a level that repeats, and the ratio R between such levels. */
  matrices?: { name: string; rows: number[][] }[];
  /** An envelope's arrival and service curves and the gaps between them, as points of time and amount. */
  curves?: { name: string; points: [number, number][] }[];
}

/** A state or a station. */
export interface Node {
  /** The state's coordinates. */
  id: string;
  label: string;
  /** Column and row. In a `graph` and a network the grid is finer, with neighbours about 20 apart. */
  at: [number, number];
  /** For a station, the share of its servers that are busy. */
  probability?: number;
  role?: string;
  /** The state's balance equation. */
  balance?: string;
}

/** A transition or a route. */
export interface Edge {
  from: string;
  to: string;
  /** The rate, or the probability. */
  value: number;
  role?: string;
  label: { text: string; tex: string };
}

/** A labelled range of states. */
export interface Region {
  role: string;
  label: string;
  /** The first and last column. */
  columns: [number, number];
  nodes: string[];
}

/** States that are drawn as `···`. */
export interface Fold {
  id: string;
  at: [number, number];
  first: number;
  last: number | "infinite";
  /** Its name, where `first` and `last` count up from a variable's least value. */
  label?: string;
  probability?: number;
  /** The edges between the fold and the nodes beside it. */
  edges: Edge[];
}
