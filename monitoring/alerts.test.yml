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
  - name: a spare is an alert, and a move that is over within a minute is none
    interval: 20s
    input_series:
      - {series: 'substrate_weighted_voting_key_used_elsewhere{instance="spare"}', values: 1x10}
      - {series: 'substrate_weighted_voting_key_used_elsewhere{instance="moved"}', values: 1 1 0x8}
    alert_rule_test:
      - alertname: KeyUsedElsewhere
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical, instance: spare}
            exp_annotations:
              summary: This node's GRANDPA key has been used on another, so it takes no part in a recovery. Stop any spare.
  - name: a forced change is announced for an hour, and not by a node that syncs it later
    interval: 1m
    input_series:
      - {series: substrate_weighted_voting_recovery_timestamp_seconds, values: -9000x10 660x80}
      - {series: 'substrate_weighted_voting_recovery_timestamp_seconds{instance="syncing"}', values: -9000x75 660x15}
    alert_rule_test:
      - {alertname: FinalityForced, eval_time: 10m, exp_alerts: []}
      - alertname: FinalityForced
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A forced change restarted finality. Light clients and bridges wait until over two thirds of the old voters have been back.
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
  - name: blocks that stop in minute 10 are noticed, though no lag grows
    interval: 1m
    input_series:
      - {series: 'substrate_weighted_voting_slot_seconds{instance="a"}', values: 2x20}
      - {series: 'substrate_weighted_voting_round_interval_blocks{instance="a"}', values: 1x20}
      - {series: 'substrate_weighted_voting_finality_lag_blocks{instance="a"}', values: 2x20}
      - {series: 'substrate_weighted_voting_moved_timestamp_seconds{instance="a",height="best"}', values: 0+60x10 600x9}
      - {series: 'substrate_weighted_voting_moved_timestamp_seconds{instance="a",height="committed"}', values: 0+60x10 600x9}
      - {series: 'substrate_weighted_voting_moved_timestamp_seconds{instance="a",height="finalized"}', values: 0+60x10 600x9}
    alert_rule_test:
      - {alertname: BlocksStopped, eval_time: 10m, exp_alerts: []}
      - {alertname: CommitsStopped, eval_time: 11m, exp_alerts: []}
      - {alertname: FinalityStopped, eval_time: 11m, exp_alerts: []}
      - {alertname: FinalityStalled, eval_time: 15m, exp_alerts: []}
      - alertname: BlocksStopped
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: {summary: "No block has come for 30 slots. Check the node's peers and its clock."}
      - alertname: CommitsStopped
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: {summary: "Nothing has been committed for the time of three rounds and 57 slots."}
      - alertname: FinalityStopped
        eval_time: 13m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: {summary: "Nothing has been finalized for 60 slots."}
  - name: blocks fall from 30 a minute to 10, and later the node is lost
    interval: 1m
    input_series:
      - {series: 'substrate_weighted_voting_slot_seconds{instance="a"}', values: 2x40}
      - {series: 'substrate_block_height{instance="a",status="best"}', values: 0+30x20 610+10x19}
      - {series: 'up{instance="a"}', values: 1x40 0x3000}
      - {series: 'up{instance="not a node"}', values: 0x3000}
    alert_rule_test:
      - {alertname: BlocksSlow, eval_time: 20m, exp_alerts: []}
      - alertname: BlocksSlow
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations: {summary: "Fewer than half of the slots have a block."}
      - {alertname: NodeUnreachable, eval_time: 40m, exp_alerts: []}
      - alertname: NodeUnreachable
        eval_time: 49h
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations: {summary: "The node's metrics cannot be read."}
  - name: rounds that lack the turnout are told from those that lack the quota
    interval: 1m
    input_series:
      - {series: 'substrate_weighted_voting_round_rejected{reason="quota"}', values: 1x4 0x5}
      - {series: 'substrate_weighted_voting_round_rejected{reason="turnout"}', values: 0x4 1x5}
    alert_rule_test:
      - {alertname: TurnoutTooLow, eval_time: 4m, exp_alerts: []}
      - alertname: TurnoutTooLow
        eval_time: 8m
        exp_alerts:
          - exp_labels: {severity: critical, reason: turnout}
            exp_annotations: {summary: Too few validators vote for minTurnout. Nothing commits until more are back.}
