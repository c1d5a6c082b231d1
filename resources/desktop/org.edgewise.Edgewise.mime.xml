<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="application/x-edgewise">
    <comment>Edgewise project</comment>
    <sub-class-of type="application/zip"/>
    <icon name="org.edgewise.Edgewise"/>
    <glob pattern="*.edgewise"/>
  </mime-type>
</mime-info>
