export interface Diagram {
  views: View[];
}

export interface View {
  type: "ladder" | "lattice" | "heatmap" | "topology";
  /** What the values of the edges are: a chain in continuous time has rates. */
  values: "rates" | "probabilities";
  title: string;
  nodes: Node[];
  edges: Edge[];
  regions: Region[];
  folds: Fold[];
  /** The blocks of a level that repeats, and the ratio R between such levels. */
  matrices?: { name: string; rows: number[][] }[];
}

export interface Node {
  /** The state's coordinates. */
  id: string;
  label: string;
  /** Column and row. */
  at: [number, number];
  probability?: number;
  role?: string;
  /** The state's balance equation. */
  balance?: string;
}

export interface Edge {
  from: string;
  to: string;
  /** The rate, or the probability. */
  value: number;
  role?: string;
  label: { text: string; tex: string };
}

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
  probability?: number;
  /** The edges between the fold and the nodes beside it. */
  edges: Edge[];
}
