name: fabric

topology:
  defaults:
    kind: linux
  nodes:
    spine1:
    spine2:
    leaf1:
    leaf2:
    Zürich:
  links:
    - endpoints: ["spine1:eth1", "leaf1:eth1"]
    - endpoints: ["spine1:eth2", "leaf2:eth1"]
    - endpoints: ["spine1:eth3", "Zürich:eth1"]
    - endpoints: ["spine2:eth1", "leaf1:eth2"]
    - endpoints: ["spine2:eth2", "leaf2:eth2"]
    - type: veth
      endpoints:
        - {node: spine2, interface: eth3}
        - {node: Zürich, interface: eth2}
