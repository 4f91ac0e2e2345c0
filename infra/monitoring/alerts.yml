# Every ingress process reports the same gauges, so they are combined with max or min, never sum.
groups:
  - name: tieout
    rules:
      - alert: TieoutServiceDown
        expr: >-
          max by (job, service) (up{job="tieout"}) == 0
          or absent(up{job="tieout", service="ingress"})
          or absent(up{job="tieout", service="invoice-generator"})
          or absent(up{job="tieout", service="payment-verifier"})
          or absent(up{job="tieout", service="xero-sync"})
          or absent(up{job="tieout", service="reconciliation"})
          or absent(up{job="tieout", service="notifier"})
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "No process of {{ $labels.service }} answers"
      - alert: TieoutStoreDown
        expr: max by (store) (tieout_store_up) == 0
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: "The {{ $labels.store }} takes no writes"
      - alert: TieoutQueueStuck
        expr: max by (queue) (tieout_queue_age_seconds) > 600
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: "Work for {{ $labels.queue }} has been due for over 10 minutes"
      - alert: TieoutOutboxLagging
        expr: max by (queue) (tieout_outbox_lag_seconds) > 1800
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "Follow-up work for {{ $labels.queue }} is over 30 minutes old"
      - alert: TieoutWorkParked
        expr: max by (queue) (tieout_jobs_parked) > 0
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.queue }} has parked jobs: run tieout jobs list"
      - alert: TieoutServerErrors
        expr: >-
          sum(rate(tieout_http_request_duration_seconds_count{status=~"5.."}[5m]))
          / sum(rate(tieout_http_request_duration_seconds_count[5m])) > 0.05
        for: 10m
        labels: { severity: critical }
        annotations:
          summary: "Over 5% of requests fail"
      - alert: TieoutXeroAllowanceLow
        expr: min by (organization) (tieout_xero_calls_left{window="day"}) < 100
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.organization }} has under 100 Xero calls left today"
      - alert: TieoutXeroSyncLagging
        expr: max by (organization) (tieout_xero_sync_lag_seconds) > 7200
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: "Xero is over 2 hours behind for {{ $labels.organization }}"
      - alert: TieoutXeroPaused
        expr: max by (organization) (tieout_xero_paused) == 1
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: "{{ $labels.organization }} must connect to Xero again"
      - alert: TieoutFindingsOpen
        expr: max by (kind) (tieout_open_findings{severity="problem"}) > 0
        for: 1d
        labels: { severity: warning }
        annotations:
          summary: "Findings of kind {{ $labels.kind }} have been open for a day"
      - alert: TieoutOnHold
        expr: max(tieout_organizations_on_hold) > 0
        for: 30m
        labels: { severity: critical }
        annotations:
          summary: "Billing is on hold after a restore: run tieout hold status"
