image:
  # No image is published. Build the Dockerfile, push it to your registry, and name it here.
  repository: ""
  # The chart's appVersion if empty. A digest wins over a tag.
  tag: ""
  digest: ""
  pullPolicy: IfNotPresent

# What weir.yaml holds. It lands in a ConfigMap, so write credentials as ${NAME} or ${file:PATH}.
# `contracts` defaults to those below, and `namespace` to RELEASE_NAMESPACE.RELEASE_NAME.
config: {}

# The text of each contract, concept scheme and pins file, by file name. A name without an extension gets .yaml.
contracts: {}
# ConfigMaps of your own, whose files join those.
contractConfigMaps: []

# As in a container.
env: []
envFrom: []
# Secrets to mount, each at /etc/weir-secrets/NAME.
secrets: []
# A Secret that holds a token for the API and the console. It may write, and `weir route` uses it in the pod.
apiTokenSecret: { name: "", key: token }

# Probes and Prometheus come from outside the pod. Use "::" on a cluster with IPv6 only.
host: 0.0.0.0
port: 9464

resources:
  requests: { cpu: 100m, memory: 192Mi }
  limits: { memory: 512Mi }

# The restricted profile. No user is named, so that a platform can assign one.
securityContext:
  runAsNonRoot: true
  allowPrivilegeEscalation: false
  readOnlyRootFilesystem: true
  capabilities: { drop: [ALL] }
  seccompProfile: { type: RuntimeDefault }

startupProbe: { periodSeconds: 2, timeoutSeconds: 2, failureThreshold: 60 }
livenessProbe: { periodSeconds: 10, timeoutSeconds: 5, failureThreshold: 6 }
readinessProbe: { periodSeconds: 10, timeoutSeconds: 5, failureThreshold: 3 }

# These two need the Prometheus Operator. `labels` are for the selectors of your Prometheus.
podMonitor:
  enabled: false
  interval: 30s
  labels: {}
# The rules and the dashboard cover every route that Prometheus sees: enable each in one release only.
prometheusRule:
  enabled: false
  labels: {}
dashboard:
  enabled: false
  labels: { grafana_dashboard: "1" }
  annotations: {}

# True when another chart adds Weir to its own pods. What follows it is then that chart's job.
sidecar: false

replicas: 2
# Keep it above config.shutdown_timeout, with room for the pre-stop hook.
terminationGracePeriodSeconds: 60

serviceAccount:
  create: true
  name: ""
  annotations: {}

# For routes with a `listen:` source.
service:
  enabled: false

podDisruptionBudget:
  enabled: true
  maxUnavailable: 1

# Needs KEDA, and the PodMonitor or a `query` of your own.
autoscaling:
  enabled: false
  prometheusUrl: ""
  lagPerReplica: 10000
  minReplicas: 2
  # More replicas than a topic has partitions stand idle.
  maxReplicas: 6
  query: ""

imagePullSecrets: []
podAnnotations: {}
podLabels: {}
podSecurityContext: {}
priorityClassName: ""
nodeSelector: {}
tolerations: []
affinity: {}
topologySpreadConstraints: []
