rule_files: [alerts.yml]
tests:
  - name: a low profile matters only while it falls
    interval: 1m
    input_series:
      - {series: 'substrate_weighted_voting_profile{account="newcomer"}', values: 0.5+0.005x15}
      - {series: 'substrate_weighted_voting_profile{account="failing"}', values: 0.7-0.01x15}
    alert_rule_test:
      - alertname: ValidatorNearSuspension
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical, account: failing}
            exp_annotations: {summary: The profile of failing is falling towards 1/2.}
  - name: a forced change is announced for an hour
    interval: 1m
    input_series:
      - {series: substrate_weighted_voting_recoveries, values: 1x10 2x80}
    alert_rule_test:
      - {alertname: FinalityForced, eval_time: 10m, exp_alerts: []}
      - alertname: FinalityForced
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A forced change restarted finality. Light clients and bridges need a new checkpoint.
      - {alertname: FinalityForced, eval_time: 80m, exp_alerts: []}
