questions:
  - name: name
    message: Project name
    default: "{{ setup.folder }}"
tasks:
  - key: readme
    name: A README
    template: template
routes:
  allOf: [{ key: readme }]
