# For `promtool test rules`. Each alert is quiet a minute before it is due, and a healthy series never fires.
rule_files: [alerts.yml]
evaluation_interval: 1m

tests:
  - name: a service is down only when all its processes are
    interval: 1m
    input_series:
      - { series: 'up{job="tieout", service="ingress", instance="a"}', values: 1x10 }
      - { series: 'up{job="tieout", service="invoice-generator", instance="a"}', values: 1x10 }
      - { series: 'up{job="tieout", service="payment-verifier", instance="a"}', values: 1x10 }
      - { series: 'up{job="tieout", service="xero-sync", instance="a"}', values: 1x10 }
      - { series: 'up{job="tieout", service="reconciliation", instance="a"}', values: 1x10 }
      - { series: 'up{job="tieout", service="xero-sync", instance="b"}', values: 0x10 }
      - { series: 'up{job="tieout", service="notifier", instance="a"}', values: 1 1 0x8 }
    alert_rule_test:
      - { alertname: TieoutServiceDown, eval_time: 3m }
      - alertname: TieoutServiceDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: critical, job: tieout, service: notifier }
            exp_annotations: { summary: "No process of notifier answers" }

  - name: a service whose container is gone has no series at all
    interval: 1m
    input_series:
      - { series: 'up{job="tieout", service="ingress", instance="a"}', values: 1x10 }
      - { series: 'up{job="tieout", service="invoice-generator", instance="a"}', values: 1x10 }
      - { series: 'up{job="tieout", service="payment-verifier", instance="a"}', values: 1x10 }
      - { series: 'up{job="tieout", service="xero-sync", instance="a"}', values: 1x10 }
      - { series: 'up{job="tieout", service="reconciliation", instance="a"}', values: 1x10 }
      - { series: 'up{job="tieout", service="xero-sync", instance="b"}', values: 0x10 }
      - { series: 'up{job="tieout", service="notifier", instance="a"}', values: 1 1 stale }
    alert_rule_test:
      - { alertname: TieoutServiceDown, eval_time: 3m }
      - alertname: TieoutServiceDown
        eval_time: 4m
        exp_alerts:
          - exp_labels: { severity: critical, job: tieout, service: notifier }
            exp_annotations: { summary: "No process of notifier answers" }

  - name: Redis stops taking writes
    interval: 1m
    input_series:
      - { series: 'tieout_store_up{store="database"}', values: 1x10 }
      - { series: 'tieout_store_up{store="redis"}', values: 1 0x9 }
    alert_rule_test:
      - { alertname: TieoutStoreDown, eval_time: 2m }
      - alertname: TieoutStoreDown
        eval_time: 3m
        exp_alerts:
          - exp_labels: { severity: critical, store: redis }
            exp_annotations: { summary: "The redis takes no writes" }

  - name: the oldest job passes 10 minutes at minute 11
    interval: 1m
    input_series:
      - { series: 'tieout_queue_age_seconds{queue="notifier"}', values: 0+60x20 }
      - { series: 'tieout_queue_age_seconds{queue="xero-sync"}', values: 600x20 }
    alert_rule_test:
      - { alertname: TieoutQueueStuck, eval_time: 15m }
      - alertname: TieoutQueueStuck
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: critical, queue: notifier }
            exp_annotations: { summary: "Work for notifier has been due for over 10 minutes" }

  - name: a follow-up passes 30 minutes at minute 31
    interval: 1m
    input_series:
      - { series: 'tieout_outbox_lag_seconds{queue="notifier"}', values: 0+60x40 }
      - { series: 'tieout_outbox_lag_seconds{queue="xero-sync"}', values: 1800x40 }
    alert_rule_test:
      - { alertname: TieoutOutboxLagging, eval_time: 35m }
      - alertname: TieoutOutboxLagging
        eval_time: 36m
        exp_alerts:
          - exp_labels: { severity: warning, queue: notifier }
            exp_annotations: { summary: "Follow-up work for notifier is over 30 minutes old" }

  - name: two ingress processes give one alert
    interval: 1m
    input_series:
      - { series: 'tieout_jobs_parked{queue="notifier", instance="a"}', values: 1x10 }
      - { series: 'tieout_jobs_parked{queue="notifier", instance="b"}', values: 1x10 }
      - { series: 'tieout_jobs_parked{queue="xero-sync"}', values: 0x10 }
    alert_rule_test:
      - { alertname: TieoutWorkParked, eval_time: 4m }
      - alertname: TieoutWorkParked
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: warning, queue: notifier }
            exp_annotations: { summary: "notifier has parked jobs: run tieout jobs list" }

  - name: refusals are no server errors, which start at minute 21
    interval: 1m
    input_series:
      - { series: 'tieout_http_request_duration_seconds_count{status="200"}', values: 0+100x40 }
      - { series: 'tieout_http_request_duration_seconds_count{status="422"}', values: 0+100x40 }
      - { series: 'tieout_http_request_duration_seconds_count{status="500"}', values: 0x20 200+200x19 }
    alert_rule_test:
      - { alertname: TieoutServerErrors, eval_time: 30m }
      - alertname: TieoutServerErrors
        eval_time: 31m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "Over 5% of requests fail" }

  - name: the day's allowance runs low, and the minute's does not count
    interval: 1m
    input_series:
      - { series: 'tieout_xero_calls_left{organization="org_a", window="day"}', values: 99x20 }
      - { series: 'tieout_xero_calls_left{organization="org_b", window="day"}', values: 100x20 }
      - { series: 'tieout_xero_calls_left{organization="org_b", window="minute"}', values: 0x20 }
    alert_rule_test:
      - { alertname: TieoutXeroAllowanceLow, eval_time: 14m }
      - alertname: TieoutXeroAllowanceLow
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: warning, organization: org_a }
            exp_annotations: { summary: "org_a has under 100 Xero calls left today" }

  - name: Xero falls behind
    interval: 1m
    input_series:
      - { series: 'tieout_xero_sync_lag_seconds{organization="org_a"}', values: 7200+60x20 }
      - { series: 'tieout_xero_sync_lag_seconds{organization="org_b"}', values: 7200x20 }
    alert_rule_test:
      - { alertname: TieoutXeroSyncLagging, eval_time: 15m }
      - alertname: TieoutXeroSyncLagging
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: warning, organization: org_a }
            exp_annotations: { summary: "Xero is over 2 hours behind for org_a" }

  - name: a connection is paused
    interval: 1m
    input_series:
      - { series: 'tieout_xero_paused{organization="org_a"}', values: 1x10 }
      - { series: 'tieout_xero_paused{organization="org_b"}', values: 0x10 }
    alert_rule_test:
      - { alertname: TieoutXeroPaused, eval_time: 4m }
      - alertname: TieoutXeroPaused
        eval_time: 5m
        exp_alerts:
          - exp_labels: { severity: warning, organization: org_a }
            exp_annotations: { summary: "org_a must connect to Xero again" }

  - name: items for review raise nothing
    interval: 1m
    input_series:
      - { series: 'tieout_open_findings{kind="refund_failed", severity="problem"}', values: 2x1450 }
      - { series: 'tieout_open_findings{kind="email_failed", severity="review"}', values: 2x1450 }
    alert_rule_test:
      - { alertname: TieoutFindingsOpen, eval_time: 23h59m }
      - alertname: TieoutFindingsOpen
        eval_time: 24h
        exp_alerts:
          - exp_labels: { severity: warning, kind: refund_failed }
            exp_annotations: { summary: "Findings of kind refund_failed have been open for a day" }

  - name: a hold is forgotten
    interval: 1m
    input_series:
      - { series: "tieout_organizations_on_hold", values: 0x9 1x40 }
    alert_rule_test:
      - { alertname: TieoutOnHold, eval_time: 39m }
      - alertname: TieoutOnHold
        eval_time: 40m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations: { summary: "Billing is on hold after a restore: run tieout hold status" }
