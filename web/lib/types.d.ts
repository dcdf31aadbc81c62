// The parts of the API's answers that the dashboard reads. openapi.yaml has them in full.

interface Warning {
  code: string;
  message: string;
}

interface Dataset {
  id: string;
  name: string | null;
  nodes: number;
  signals: number;
  trials: number;
  missing: number;
  node_names: string[];
  suggested_family: string;
  read_as: Record<string, unknown>;
  warnings: Warning[];
  input: { file_name: string | null };
}

interface Summary {
  nodes: number;
  signals: number;
  trials: number;
  edges: number;
  iterations: number;
  converged: boolean;
  seconds: number;
  holdout?: { graph: number; independent: number };
}

interface Job {
  id: string;
  name: string | null;
  status: "queued" | "running" | "succeeded" | "failed" | "cancelled";
  dataset: string;
  params: Record<string, unknown>;
  input: { file_name: string | null };
  progress: { fraction: number; iteration: number; change: number | null } | null;
  created_at: string;
  summary: Summary | null;
  warnings: Warning[];
  error: Warning | null;
}

type FinishedJob = Job & { summary: Summary };

interface SignalMatrix {
  trials?: string[];
  nodes: string[];
  signals: string[];
  values: (number | null)[][] | (number | null)[][][];
}

interface Heatmap {
  nodes: string[];
  communities: number[];
  row_bounds: number[];
  column_bounds: number[];
  columns: string[];
  values: (number | null)[][];
}

interface Iteration {
  trial?: number | string;
  iteration: number;
  change: number | null;
  objective: number | null;
}

interface NodeData {
  name: string;
  degree: number;
  offset: number | null;
  community: number;
  color: string;
  shape: string;
  radius: number;
}

interface Cytoscape {
  data: { width: number; height: number; total_edges: number; legible_edges: number };
  elements: {
    nodes: { data: NodeData; position: Point }[];
    edges: { data: { source: string; target: string; weight: number; z: number | null } }[];
  };
}

// The dashboard's own shapes.

type Query = Record<string, string | number | undefined>;

interface Point {
  x: number;
  y: number;
}

type GraphNode = NodeData & Point;

interface GraphEdge {
  source: GraphNode;
  target: GraphNode;
  weight: number;
  z: number | null;
}

/** Nodes by falling degree, and edges by falling weight. */
type Graph = Cytoscape["data"] & { nodes: GraphNode[]; edges: GraphEdge[] };

/** What each card of a result needs: the job, the chosen trial, and a signal that fires when the card goes. */
interface Scope {
  job: FinishedJob;
  trial: string | undefined;
  signal: AbortSignal;
}
