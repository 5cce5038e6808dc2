// The fields that the page reads of the server's answers. protos/admission/v1 describes them.

export interface Units {
  unit: string;
  unitBitsPerSecond?: number;
}

export interface Status extends Units {
  domain: string;
  domains: string[];
  leader: string;
  planVersion: number;
  planMethod: string;
  planSource: string;
  planApplyTime: string;
  planFileFaults: string[];
  activeLeases: number;
  admitted: number;
  blocked: number;
  revenue: number;
  forecast?: number;
  bound?: number;
  pools: Pool[];
  overrides: { pool: string; capacity: number; modelCapacity?: number }[];
  downLinks: string[];
  downNodes: string[];
  serviceClasses: string[];
  nodes: ModelNode[];
}

export interface Ends {
  link: string;
  from: string;
  to: string;
}

export interface Pool extends Ends {
  name: string;
  capacity: number;
  used: number;
  twoWay: boolean;
  down: boolean;
  overridden: boolean;
  price: number;
  routePrice?: number;
}

export interface ModelNode {
  name: string;
  latitude?: number;
  longitude?: number;
  attributes: Record<string, string>;
}

export interface Hop extends Ends {
  pool: string;
}

export interface ExplainedHop extends Hop {
  price?: number;
  free: number;
  obstacle: boolean;
}

export interface Explanation {
  reason: string;
  cause: string;
  hops: ExplainedHop[];
  backupHops: ExplainedHop[];
  price?: number;
  reward: number;
  latency?: string;
  maxBandwidth: number;
  serviceClass: string;
}

export interface Lease {
  leaseId: string;
  requestType: string;
  pattern: string;
  uses: Record<string, number>;
  source: string;
  target: string;
  bandwidth: number;
  serviceClass: string;
  label: string;
  holder: string;
  broken: boolean;
  hops: Hop[];
  backupHops: Hop[];
}

export interface LeasePage {
  leases: Lease[];
  nextPageToken: string;
}
