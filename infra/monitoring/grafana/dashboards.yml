apiVersion: 1
providers:
  - name: Tieout
    options: { path: /etc/grafana/dashboards }
