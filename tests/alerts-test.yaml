# Each alert is quiet while its series are healthy, and fires once they have gone bad.
rule_files: [../helm/alerts.yaml]
tests:
  - interval: 1m
    input_series:
      - {series: 'up{job="admission"}', values: 1x30 0x60}
    alert_rule_test:
      - {eval_time: 29m, alertname: AdmissionDown}
      - eval_time: 60m
        alertname: AdmissionDown
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations: {summary: "No server answers Prometheus."}
  - interval: 1m
    input_series:
      - {series: 'admission_leader{job="admission", domain="eu"}', values: 1x30 0x60}
      - {series: 'admission_leader{job="admission", domain="eu", instance="b"}', values: 0x90}
    alert_rule_test:
      - {eval_time: 29m, alertname: AdmissionNoLeader}
      - eval_time: 60m
        alertname: AdmissionNoLeader
        exp_alerts:
          - exp_labels: {severity: critical, domain: eu}
            exp_annotations: {summary: "No server decides for the domain eu."}
  - interval: 1m
    input_series:
      - {series: 'admission_store_up{job="admission", instance="a"}', values: 1x30 0x60}
    alert_rule_test:
      - {eval_time: 29m, alertname: AdmissionStoreFailing}
      - eval_time: 60m
        alertname: AdmissionStoreFailing
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: {summary: "a cannot use its store."}
  - interval: 1m
    input_series:
      - {series: 'admission_terms_total{job="admission", domain="eu"}', values: 1x30 1+1x60}
    alert_rule_test:
      - {eval_time: 29m, alertname: AdmissionLeaderFlapping}
      - eval_time: 60m
        alertname: AdmissionLeaderFlapping
        exp_alerts:
          - exp_labels: {severity: warning, domain: eu}
            exp_annotations: {summary: "The domain eu keeps changing leaders."}
  - interval: 1m
    input_series:
      - {series: 'admission_standby_lag_seconds{job="admission", instance="a"}', values: 0.2x30 30x60}
    alert_rule_test:
      - {eval_time: 29m, alertname: AdmissionStandbyLagging}
      - eval_time: 60m
        alertname: AdmissionStandbyLagging
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: "a is behind the journal."}
  - interval: 1m
    input_series:
      - {series: 'admission_journal_commit_seconds_bucket{job="admission", instance="a", le="0.004"}', values: 0+100x30 3000x60}
      - {series: 'admission_journal_commit_seconds_bucket{job="admission", instance="a", le="0.256"}', values: 0+100x90}
      - {series: 'admission_journal_commit_seconds_bucket{job="admission", instance="a", le="+Inf"}', values: 0+100x90}
    alert_rule_test:
      - {eval_time: 29m, alertname: AdmissionSlowJournal}
      - eval_time: 60m
        alertname: AdmissionSlowJournal
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: "Commits on a take over 100 ms."}
  - interval: 1m
    input_series:
      - {series: 'admission_calls_refused_total{job="admission", instance="a", code="resource_exhausted"}', values: 0x30 0+600x60}
    alert_rule_test:
      - {eval_time: 29m, alertname: AdmissionOverloaded}
      - eval_time: 60m
        alertname: AdmissionOverloaded
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: "a is turning calls away."}
  - interval: 1m
    input_series:
      - {series: 'admission_plan_loads_total{job="admission", domain="eu", result="refused"}', values: 0x50 1x40}
    alert_rule_test:
      - {eval_time: 29m, alertname: AdmissionPlanRefused}
      - eval_time: 60m
        alertname: AdmissionPlanRefused
        exp_alerts:
          - exp_labels: {severity: warning, domain: eu}
            exp_annotations: {summary: "A plan or model for the domain eu was refused."}
  - interval: 1m
    input_series:
      - {series: 'admission_pools_draining{job="admission", domain="eu"}', values: 0x30 1x60}
    alert_rule_test:
      - {eval_time: 29m, alertname: AdmissionPoolOverCapacity}
      - eval_time: 60m
        alertname: AdmissionPoolOverCapacity
        exp_alerts:
          - exp_labels: {severity: warning, domain: eu}
            exp_annotations: {summary: "A pool of the domain eu holds more than its capacity."}
  # A file that is bad from the start of a server raises no counter. The alert lasts as long as the fault, also if only a standby has it.
  - interval: 1m
    input_series:
      - {series: 'admission_plan_file_faults{job="admission", domain="eu", instance="leader"}', values: 0x200}
      - {series: 'admission_plan_file_faults{job="admission", domain="eu", instance="standby"}', values: 2x180 0x20}
      - {series: 'admission_plan_loads_total{job="admission", domain="eu", result="refused"}', values: 1x200}
    alert_rule_test:
      - eval_time: 3m
        alertname: AdmissionPlanRefused
        exp_alerts:
          - exp_labels: {severity: warning, domain: eu}
            exp_annotations: {summary: "A plan or model for the domain eu was refused."}
      - eval_time: 180m
        alertname: AdmissionPlanRefused
        exp_alerts:
          - exp_labels: {severity: warning, domain: eu}
            exp_annotations: {summary: "A plan or model for the domain eu was refused."}
      - {eval_time: 182m, alertname: AdmissionPlanRefused}
  # A link that is back within a minute raises nothing.
  - interval: 1m
    input_series:
      - {series: 'admission_link_down{job="admission", domain="eu", link="atl-hou"}', values: _x10 1 1 stale _x17 1x30 stale}
      - {series: 'admission_node_down{job="admission", domain="eu", node="den"}', values: _x30 1x30 stale}
    alert_rule_test:
      - {eval_time: 11m, alertname: AdmissionLinkDown}
      - {eval_time: 13m, alertname: AdmissionLinkDown}
      - eval_time: 40m
        alertname: AdmissionLinkDown
        exp_alerts:
          - exp_labels: {severity: info, domain: eu, link: atl-hou}
            exp_annotations: {summary: "The link atl-hou of the domain eu is down."}
          - exp_labels: {severity: info, domain: eu, node: den}
            exp_annotations: {summary: "The node den of the domain eu is down."}
      - {eval_time: 62m, alertname: AdmissionLinkDown}
  # Leases that move in time raise nothing, even while they keep their old paths. A count that is missing does not end the alert.
  - interval: 1m
    input_series:
      - {series: 'admission_leases_broken{job="admission", domain="eu"}', values: 0x10 40x2 0x17 7x18 stale}
      - {series: 'admission_pools_down_in_use{job="admission", domain="eu"}', values: 0x10 2x80}
    alert_rule_test:
      - {eval_time: 13m, alertname: AdmissionLeasesBroken}
      - {eval_time: 29m, alertname: AdmissionLeasesBroken}
      - eval_time: 40m
        alertname: AdmissionLeasesBroken
        exp_alerts:
          - exp_labels: {severity: warning, domain: eu}
            exp_annotations: {summary: "Leases of the domain eu have not moved off a link that is down."}
      - eval_time: 53m
        alertname: AdmissionLeasesBroken
        exp_alerts:
          - exp_labels: {severity: warning, domain: eu}
            exp_annotations: {summary: "Leases of the domain eu have not moved off a link that is down."}
  # One failure breaks leases for an hour, cuts a node off for two, and halves the revenue for three. It raises one warning at a time.
  - interval: 1m
    input_series:
      - {series: 'admission_link_down{job="admission", domain="eu", link="atl-hou"}', values: 1x180}
      - {series: 'admission_leases_broken{job="admission", domain="eu"}', values: 7x60 0x120}
      - {series: 'admission_decisions_total{job="admission", domain="eu", reason="no_path"}', values: 0+20x120 2400x60}
      - {series: 'admission_decisions_total{job="admission", domain="eu", reason="admitted"}', values: 0+60x180}
      - {series: 'admission_rewards_total{job="admission", domain="eu"}', values: 0+300x180}
      - {series: 'admission_costs_total{job="admission", domain="eu"}', values: 0x180}
      - {series: 'admission_plan_forecast{job="admission", domain="eu"}', values: 10x180}
      - {series: 'admission_plan_arrival_rate{job="admission", domain="eu"}', values: 1x180}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{severity="warning", alertstate="firing"})
        eval_time: 55m
        exp_samples: [{labels: '{alertname="AdmissionLeasesBroken"}', value: 1}]
      - expr: count by (alertname) (ALERTS{severity="warning", alertstate="firing"})
        eval_time: 115m
        exp_samples: [{labels: '{alertname="AdmissionNoPath"}', value: 1}]
      - expr: count by (alertname) (ALERTS{severity="warning", alertstate="firing"})
        eval_time: 175m
        exp_samples: [{labels: '{alertname="AdmissionRevenueLow"}', value: 1}]
  - interval: 1m
    input_series:
      - {series: 'admission_leases_ended_total{job="admission", domain="eu", cause="expired"}', values: 0+1x30 30+100x60}
      - {series: 'admission_leases_ended_total{job="admission", domain="eu", cause="released"}', values: 0+100x90}
    alert_rule_test:
      - {eval_time: 29m, alertname: AdmissionLeasesExpiring}
      - eval_time: 60m
        alertname: AdmissionLeasesExpiring
        exp_alerts:
          - exp_labels: {severity: warning, domain: eu}
            exp_annotations: {summary: "Over a fifth of the leases of the domain eu end by their TTL."}
  - interval: 1m
    input_series:
      - {series: 'admission_decisions_total{job="admission", domain="eu", reason="no_path"}', values: 0+1x30 30+20x60}
      - {series: 'admission_decisions_total{job="admission", domain="eu", reason="full"}', values: 0+20x90}
      - {series: 'admission_decisions_total{job="admission", domain="eu", reason="admitted"}', values: 0+100x90}
    alert_rule_test:
      - {eval_time: 29m, alertname: AdmissionNoPath}
      - eval_time: 60m
        alertname: AdmissionNoPath
        exp_alerts:
          - exp_labels: {severity: warning, domain: eu}
            exp_annotations: {summary: "Over 5% of the requests to the domain eu have no path, even on an idle network."}
  - interval: 1m
    input_series:
      - {series: 'admission_traffic_drift_ratio{job="admission", domain="eu"}', values: 0.1x30 0.8x60}
    alert_rule_test:
      - {eval_time: 29m, alertname: AdmissionTrafficDrift}
      - eval_time: 60m
        alertname: AdmissionTrafficDrift
        exp_alerts:
          - exp_labels: {severity: info, domain: eu}
            exp_annotations: {summary: "The traffic of the domain eu is far from its plan."}
  - interval: 1m
    input_series:
      - {series: 'admission_rewards_total{job="admission", domain="eu"}', values: 0+660x30 19800+300x60}
      - {series: 'admission_costs_total{job="admission", domain="eu"}', values: 0+60x90}
      - {series: 'admission_plan_forecast{job="admission", domain="eu"}', values: 10x90}
      - {series: 'admission_decisions_total{job="admission", domain="eu"}', values: 0+60x90}
      - {series: 'admission_plan_arrival_rate{job="admission", domain="eu"}', values: 1x90}
    alert_rule_test:
      - {eval_time: 29m, alertname: AdmissionRevenueLow}
      - eval_time: 60m
        alertname: AdmissionRevenueLow
        exp_alerts:
          - exp_labels: {severity: warning, domain: eu}
            exp_annotations: {summary: "The domain eu has its planned traffic but earns far less than forecast."}
