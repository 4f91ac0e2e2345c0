global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: tieout
    # A service's name resolves to each of its containers.
    dns_sd_configs:
      - names: [ingress, invoice-generator, payment-verifier, xero-sync, reconciliation, notifier]
        type: A
        port: 9464
    relabel_configs:
      - source_labels: [__meta_dns_name]
        target_label: service
