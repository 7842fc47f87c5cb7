# Prometheus alert rules for a validator. The limits suit slots of 2 to 6 s, a vote window of 4, and
# any round interval.
groups:
  - name: weighted-voting
    rules:
      - alert: ValidatorMissingVotes
        expr: >-
          increase(substrate_weighted_voting_missed_votes_total[5m]) > 15
          or substrate_weighted_voting_streak_rounds <= -3
          and ignoring (account) substrate_weighted_voting_round_interval_blocks > 3
        labels: {severity: warning}
        annotations:
          summary: "{{ $labels.account }} is missing votes. Check its log, its peers and its clock."
      - alert: ValidatorConflictingVotes
        expr: increase(substrate_weighted_voting_conflicting_votes_total[10m]) > 0
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.account }} has signed two votes in one round. Its key may run on two nodes."
      - alert: ValidatorNearSuspension
        expr: >-
          substrate_weighted_voting_standing < 0.6
          and (delta(substrate_weighted_voting_standing[10m]) < 0 or substrate_weighted_voting_streak_rounds < 0)
        labels: {severity: critical}
        annotations:
          summary: "The standing of {{ $labels.account }} is falling towards 1/2."
      - alert: ValidatorSuspended
        expr: substrate_weighted_voting_suspended == 1
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.account }} is suspended. `weighted-voting-node status {{ $labels.account }}` says why, and what to do."
      - alert: SessionKeyMissing
        expr: substrate_weighted_voting_key_missing == 1
        labels: {severity: critical}
        annotations:
          summary: "The key of type {{ $labels.key_type }} is missing, or of the wrong scheme. The log has the remedy."
      - alert: GrandpaKeysShareANode
        expr: substrate_weighted_voting_grandpa_keys > 1
        labels: {severity: warning}
        annotations:
          summary: This node holds several validators' GRANDPA keys, and votes with only one.
      - alert: KeyUsedElsewhere
        expr: substrate_weighted_voting_key_used_elsewhere == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: This node's GRANDPA key has been used on another, so it takes no part in a recovery. Stop any spare.
      - alert: CommitsStalled
        expr: substrate_weighted_voting_commit_lag_blocks > 27 + 3 * substrate_weighted_voting_round_interval_blocks
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The weighted vote is not committing.
      - alert: QuotaMarginThin
        expr: substrate_weighted_voting_quota_margin < 0.05
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Approvals are within 5 points of the quota or the least turnout, or below.
      - alert: TurnoutTooLow
        expr: substrate_weighted_voting_round_rejected{reason="turnout"} == 1
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Too few validators vote for minTurnout. Nothing commits until more are back.
      - alert: VotingPaused
        expr: substrate_weighted_voting_paused == 1
        labels: {severity: warning}
        annotations:
          summary: Governance has paused the weighted vote.
      - alert: FinalityStalled
        expr: substrate_weighted_voting_finality_lag_blocks > 30
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: GRANDPA is not finalizing. `weighted-voting-node status` says what happens next.
      - alert: FinalityForced
        expr: time() - substrate_weighted_voting_recovery_timestamp_seconds < 3600
        labels: {severity: warning}
        annotations:
          summary: A forced change restarted finality. Light clients and bridges wait until over two thirds of the old voters have been back.
  # A lag in blocks stays small when blocks stop or slow down, so these go by the clock.
  - name: weighted-voting-by-time
    rules:
      # A node that has answered once is remembered for as long as Prometheus tries to reach it.
      - record: weighted_voting:node
        expr: >-
          group by (job, instance) (up) and on (job, instance)
          (substrate_weighted_voting_slot_seconds or last_over_time(weighted_voting:node[1d]))
      - alert: NodeUnreachable
        expr: up == 0 and on (job, instance) weighted_voting:node
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: The node's metrics cannot be read.
      - alert: BlocksStopped
        expr: >-
          time() - substrate_weighted_voting_moved_timestamp_seconds{height="best"}
          > ignoring (height) 30 * substrate_weighted_voting_slot_seconds
        labels: {severity: critical}
        annotations:
          summary: No block has come for 30 slots. Check the node's peers and its clock.
      - alert: BlocksSlow
        expr: >-
          deriv(substrate_block_height{status="best"}[10m])
          * ignoring (status) substrate_weighted_voting_slot_seconds < 0.5
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Fewer than half of the slots have a block.
      - alert: CommitsStopped
        expr: >-
          time() - substrate_weighted_voting_moved_timestamp_seconds{height="committed"}
          > ignoring (height) substrate_weighted_voting_slot_seconds
          * (57 + 3 * substrate_weighted_voting_round_interval_blocks)
        labels: {severity: critical}
        annotations:
          summary: Nothing has been committed for the time of three rounds and 57 slots.
      - alert: FinalityStopped
        expr: >-
          time() - substrate_weighted_voting_moved_timestamp_seconds{height="finalized"}
          > ignoring (height) 60 * substrate_weighted_voting_slot_seconds
        labels: {severity: critical}
        annotations:
          summary: Nothing has been finalized for 60 slots.
