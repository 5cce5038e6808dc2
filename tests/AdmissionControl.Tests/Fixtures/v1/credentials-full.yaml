# Every key and role of credentials format 1. Never edit this file.
version: 1
callers:
  grafana: {role: viewer, token: a-viewer-and-no-secret}
  edge: {role: controller, certificate: edge-1, domains: [default, west]}
  alice: {role: operator, token: an-operator-and-no-secret}
  bob: {role: Operator, token: one-of-two-and-no-secret, certificate: laptop, domains: [west]}
  retired: {role: viewer, token: no-domain-and-no-secret, domains: []}
