rule_files: [alerts.yml]
tests:
  - name: a low standing matters only while it falls
    interval: 1m
    input_series:
      - {series: 'substrate_weighted_voting_standing{account="newcomer"}', values: 0.5+0.005x15}
      - {series: 'substrate_weighted_voting_standing{account="failing"}', values: 0.7-0.01x15}
    alert_rule_test:
      - alertname: ValidatorNearSuspension
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical, account: failing}
            exp_annotations: {summary: The standing of failing is falling towards 1/2.}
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
              summary: A forced change restarted finality. Stock light clients and bridges need a new checkpoint.
      - {alertname: FinalityForced, eval_time: 80m, exp_alerts: []}
  - name: a long round interval hides no fault and raises no false alarm
    interval: 1m
    input_series:
      - {series: 'substrate_weighted_voting_round_interval_blocks{instance="slow"}', values: 100x10}
      - {series: 'substrate_weighted_voting_commit_lag_blocks{instance="slow"}', values: 103x4 400x5}
      - {series: 'substrate_weighted_voting_streak_rounds{instance="slow",account="a"}', values: -1x4 -3x5}
      - {series: 'substrate_weighted_voting_round_interval_blocks{instance="fast"}', values: 1x10}
      - {series: 'substrate_weighted_voting_commit_lag_blocks{instance="fast"}', values: 4x10}
      - {series: 'substrate_weighted_voting_streak_rounds{instance="fast",account="b"}', values: -3x10}
    alert_rule_test:
      - {alertname: CommitsStalled, eval_time: 4m, exp_alerts: []}
      - {alertname: ValidatorMissingVotes, eval_time: 4m, exp_alerts: []}
      - alertname: CommitsStalled
        eval_time: 9m
        exp_alerts:
          - exp_labels: {severity: critical, instance: slow}
            exp_annotations: {summary: The weighted vote is not committing.}
      - alertname: ValidatorMissingVotes
        eval_time: 9m
        exp_alerts:
          - exp_labels: {severity: warning, instance: slow, account: a}
            exp_annotations: {summary: "a is missing votes. Check its log, its peers and its clock."}
