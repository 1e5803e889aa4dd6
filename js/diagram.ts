export interface Diagram {
  views: View[];
}

export interface View {
  type: "ladder" | "topology";
  title: string;
  nodes: Node[];
  edges: Edge[];
  regions: Region[];
  folds: Fold[];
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
  /** The rate. */
  value: number;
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
