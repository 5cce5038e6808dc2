# Each alert has an entry in docs/guides/runbook.md. The chart puts its own job in the place of the one here.
groups:
  - name: admission
    rules:
      - alert: AdmissionDown
        expr: absent(up{job="admission"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations: {summary: "No server answers Prometheus."}
      - alert: AdmissionNoLeader
        expr: sum by (domain) (admission_leader{job="admission"}) == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "No server decides for the domain {{ $labels.domain }}."}
      - alert: AdmissionStoreFailing
        expr: min by (instance) (admission_store_up{job="admission"}) == 0
        for: 1m
        labels: {severity: critical}
        annotations: {summary: "{{ $labels.instance }} cannot use its store."}
      - alert: AdmissionLeaderFlapping
        expr: sum by (domain) (increase(admission_terms_total{job="admission"}[15m])) > 6
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "The domain {{ $labels.domain }} keeps changing leaders."}
      - alert: AdmissionStandbyLagging
        expr: max by (instance) (admission_standby_lag_seconds{job="admission"}) > 10
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} is behind the journal."}
      - alert: AdmissionSlowJournal
        expr: |-
          histogram_quantile(0.99, sum by (instance, le) (rate(admission_journal_commit_seconds_bucket{job="admission"}[5m]))) > 0.1
        for: 10m
        labels: {severity: warning}
        annotations: {summary: "Commits on {{ $labels.instance }} take over 100 ms."}
      - alert: AdmissionOverloaded
        expr: sum by (instance) (rate(admission_calls_refused_total{job="admission", code="resource_exhausted"}[5m])) > 1
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "{{ $labels.instance }} is turning calls away."}
      - alert: AdmissionPlanRefused
        expr: |-
          max by (domain) (admission_plan_file_faults{job="admission"}) > 0
          or sum by (domain) (increase(admission_plan_loads_total{job="admission", result="refused"}[15m])) > 0
        for: 2m
        labels: {severity: warning}
        annotations: {summary: "A plan or model for the domain {{ $labels.domain }} was refused."}
      - alert: AdmissionPoolOverCapacity
        expr: max by (domain) (admission_pools_draining{job="admission"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "A pool of the domain {{ $labels.domain }} holds more than its capacity."}
      # A failed link can break leases, cut nodes off and lower the revenue. So that it raises one warning at a time, the link itself is
      # only information, AdmissionNoPath gives way to broken leases, and AdmissionRevenueLow gives way to both.
      - alert: AdmissionLinkDown
        expr: |-
          max by (domain, link) (admission_link_down{job="admission"})
          or max by (domain, node) (admission_node_down{job="admission"})
        for: 2m
        labels: {severity: info}
        annotations:
          summary: >-
            The {{ if $labels.link }}link {{ $labels.link }}{{ else }}node {{ $labels.node }}{{ end }}
            of the domain {{ $labels.domain }} is down.
      # A server that is still counting the broken leases gives no count. Leases that hold units where it is down then stand in for it.
      - alert: AdmissionLeasesBroken
        expr: |-
          (max by (domain) (admission_leases_broken{job="admission"}) or max by (domain) (admission_pools_down_in_use{job="admission"})) > 0
        for: 5m
        labels: {severity: warning}
        annotations: {summary: "Leases of the domain {{ $labels.domain }} have not moved off a link that is down."}
      - alert: AdmissionLeasesExpiring
        expr: |-
          sum by (domain) (rate(admission_leases_ended_total{job="admission", cause="expired"}[10m]))
          > 0.2 * sum by (domain) (rate(admission_leases_ended_total{job="admission"}[10m]))
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "Over a fifth of the leases of the domain {{ $labels.domain }} end by their TTL."}
      - alert: AdmissionNoPath
        expr: |-
          sum by (domain) (rate(admission_decisions_total{job="admission", reason="no_path"}[10m]))
          > 0.05 * sum by (domain) (rate(admission_decisions_total{job="admission"}[10m]))
          unless max by (domain) (admission_leases_broken{job="admission"}) > 0
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "Over 5% of the requests to the domain {{ $labels.domain }} have no path, even on an idle network."}
      - alert: AdmissionTrafficDrift
        expr: max by (domain) (admission_traffic_drift_ratio{job="admission"}) > 0.5
        for: 25m
        labels: {severity: info}
        annotations: {summary: "The traffic of the domain {{ $labels.domain }} is far from its plan."}
      - alert: AdmissionRevenueLow
        expr: |-
          sum by (domain) (rate(admission_rewards_total{job="admission"}[10m]) - rate(admission_costs_total{job="admission"}[10m]))
          < 0.8 * max by (domain) (admission_plan_forecast{job="admission"})
          and sum by (domain) (rate(admission_decisions_total{job="admission"}[10m])) > 0.9 * max by (domain) (admission_plan_arrival_rate{job="admission"})
          unless max by (domain) (admission_leases_broken{job="admission"}) > 0
          unless sum by (domain) (rate(admission_decisions_total{job="admission", reason="no_path"}[10m]))
          > 0.05 * sum by (domain) (rate(admission_decisions_total{job="admission"}[10m]))
        for: 15m
        labels: {severity: warning}
        annotations: {summary: "The domain {{ $labels.domain }} has its planned traffic but earns far less than forecast."}
