// The parts of the API's answers that the dashboard reads. openapi.yaml has them in full.

interface Warning {
  code: string;
  message: string;
  suggestions: Suggestion[];
}

/** For a parameter that is a list, the value is an item to add. */
interface Suggestion {
  parameter: string;
  value: string;
}

interface Column {
  name: string;
  type: "number" | "category";
  levels?: number;
  missing?: number;
  /** The first of the levels. */
  values?: { value: string; count: number }[];
  range?: [number, number] | null;
  dates?: [string, string];
}

interface Step {
  step: string;
  remaining: number;
}

interface Fitted {
  nodes: number;
  signals: number;
  node_steps: Step[];
  signal_steps: Step[];
}

interface Dataset {
  id: string;
  name: string | null;
  nodes: number;
  signals: number;
  trials: number;
  missing: number;
  node_names: string[];
  sample_columns: Column[];
  node_columns: Column[];
  suggested_family: string;
  read_as: Record<string, unknown>;
  warnings: Warning[];
  input: { file_name: string | null };
  stored_bytes: number;
  temporary: boolean;
  created_at: string;
}

/** As `brief` gives it. A table about samples or nodes has 0 of the other. */
type ListedDataset = Omit<Dataset, "node_names">;

interface DatasetPage {
  datasets: ListedDataset[];
  next: string | null;
  stored_bytes: number;
  max_stored_bytes: number;
}

interface Match {
  rows: number;
  matched: number;
  by: "name" | "position" | "trial";
}

/** Every value that a job uses. A form holds the others by their names. */
interface Params {
  method: "glen-ep" | "glen-signed" | "glen" | "glen-vi" | "glen-tv" | "cgl" | "gls1" | "gls2" | "scgl";
  family: "poisson" | "negative-binomial" | "bernoulli" | "binomial" | "gaussian" | "ordinal";
  transform?: "none" | "log" | "clr" | "standardize" | "rank";
  exposure?: string | number;
  fdr?: number;
  tolerance?: number;
  common_level?: boolean;
  covariates?: string[];
  group?: string;
  subject?: string;
  assay?: string;
  aggregate?: string;
  per_trial?: boolean;
  time?: boolean;
  [name: string]: unknown;
}

interface Check {
  /** Null, as is `fitted`, if the job would be refused. */
  params: Params | null;
  refusal: { detail: string; parameter: string | null } | null;
  nodes: number;
  signals: number;
  fitted: Fitted | null;
  warnings: Warning[];
  samples: Match | null;
  node_attributes: Match | null;
  sample_columns: Column[];
  node_columns: Column[];
}

interface Summary {
  nodes: number;
  signals: number;
  trials: number;
  edges: number;
  negative_edges?: number;
  agreement?: number;
  chains?: number;
  iterations: number;
  converged: boolean;
  seconds: number;
  holdout?: { graph: number; independent: number };
  fitted?: Fitted;
  decisions?: { values: string; groups?: GroupSize[] };
}

interface GroupSize {
  name: string;
  signals: number;
  /** Whether it shares evidence with other groups, as against being fitted alone. */
  compared: boolean;
}

interface Job {
  id: string;
  name: string | null;
  status: "queued" | "running" | "succeeded" | "failed" | "cancelled";
  dataset: string;
  params: Params;
  input: { file_name: string | null };
  progress: { fraction: number; iteration: number; change: number | null } | null;
  seconds_left: number | null;
  created_at: string;
  summary: Summary | null;
  decided?: string[];
  warnings: Warning[];
  error: { code: string; message: string } | null;
  links: Record<string, string | undefined>;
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
  group?: string;
  iteration: number;
  change: number | null;
  objective: number | null;
}

interface ResultEntry {
  name: string;
  title: string;
  description: string;
  formats: string[];
  extensions: string[];
  options: string[];
  required: string[];
}

type NodeRow = Record<string, string | number | null | undefined>;

interface Coefficient {
  node: string;
  covariate: string;
  group?: string;
  trial?: string;
  estimate: number | null;
  se: number | null;
  q: number | null;
}

interface NetworkMeasure {
  group?: string;
  versus?: string;
  measure: string;
  value: number | null;
  low: number | null;
  high: number | null;
}

interface Network {
  network: NetworkMeasure[];
  differences?: NetworkMeasure[];
  probability_of_difference?: number | null;
  groups_differ?: boolean | null;
}

interface ScatterRow {
  trial?: string;
  group?: string | null;
  signal: string;
  x: number | null;
  y: number | null;
  total?: number;
}

interface NodeData {
  name: string;
  degree: number;
  color: string;
  color_label: string | null;
  shape: string;
  radius: number;
}

interface EdgeData {
  weight: number;
  z?: number | null;
  probability?: number;
  q?: number;
  low?: number | null;
  high?: number | null;
  group?: string;
  color: string;
  dashed: boolean;
}

interface Key {
  color?: {
    column: string;
    entries?: { label: string; color: string; shape: string; count: number }[];
    ramp?: { value: number; color: string }[];
  };
  size?: { column: string; entries: { value: number; radius: number }[] };
  edges?: { label: string; color: string; dashed: boolean }[];
}

interface Cytoscape {
  data: {
    total_edges: number;
    legible_edges: number;
    signed: boolean;
    groups?: string[];
    layout: "spring" | "circle" | "given";
    labels_inside: boolean;
    centre?: Point;
  };
  key: Key;
  panels?: { name: string; nodes: Partial<NodeData>[] }[];
  elements: {
    nodes: { data: NodeData & NodeRow; position: Point }[];
    edges: { data: EdgeData & { source: string; target: string } }[];
  };
}

// The dashboard's own shapes.

type Query = Record<string, string | number | boolean | undefined>;

interface Point {
  x: number;
  y: number;
}

/** `place` is its place in the input. */
type GraphNode = NodeData & Point & { columns: NodeRow; place: number };

type GraphEdge = EdgeData & { source: GraphNode; target: GraphNode; weights?: Map<string, number> };

/** One group's graph, or the only one. Nodes by falling degree, and edges by falling absolute weight. */
interface Panel {
  name: string | undefined;
  /** The name with its column. */
  title: string | undefined;
  nodes: GraphNode[];
  edges: GraphEdge[];
}

type Graph = Cytoscape["data"] & { key: Key; isDifferences: boolean; isCorrelations?: boolean; panels: Panel[] };

/** What is in the picture, and the query that asks the server for the same. */
interface Shown {
  graph: Graph;
  node: string | undefined;
  edges: GraphEdge[];
  query: Query;
}

/** What each card of a result needs. */
interface Scope {
  job: FinishedJob;
  view: import("../result/view.js").View;
}
